// The numbers that the graph and the fused kernels share. This file is also compiled as
// AssemblyScript, so it holds plain constants only. All apply to data scaled to a largest entry
// near 1.

/** The floor under every denominator. */
export const TINY = 1e-30;

/** The cap on v/z², which keeps the curvature finite where the model is near zero. */
export const MAX_CURVATURE = 1e24;

/** No component explains less than this share of a line, so none is lost to underflow. */
export const MIN_SHARE = 1e-12;

/** A sum over observed entries, found by subtraction, is at least this share of the whole. */
export const MIN_OBSERVED = 1e-6;

/** Coupled Newton: the largest share of an entry that one step may remove. */
export const MAX_SHRINK = 0.78;

/** Coupled Newton under KL: the most by which the root of a curvature is raised or lowered. */
export const MAX_FLATTENING = 2;

/** Coupled Newton: the projected heavy-ball steps on each line's quadratic model. */
export const INNER_STEPS = 14;
export const INNER_MOMENTUM = 0.7;
/** In units of 1/rowsum(C); the steps diverge from 2 + 2·momentum. The first is half as long. */
export const INNER_STEP_SIZE = 3.2;

/** Conjugate gradients rest once the curvature ahead is under this share of the drive's square. */
export const LEAST_CURVE = 1e-12;
/** A step that is cut at a bound goes this much too far, so that rounding cannot leave it short. */
export const PAST_BOUND = 1.000001;

/** Coupled Newton: a step must gain this share of what MU is certain to gain. */
export const SUFFICIENT_GAIN = 0.25;
