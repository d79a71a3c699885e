// What the graph and the fused kernels share of the implicit gradient. This file is also compiled
// as AssemblyScript, so it holds plain constants only.

/** The steps of conjugate gradients. */
export const SOLVE_STEPS = 8;

/** The share by which the Hessian's diagonal is raised: few non-zeros can leave it singular. */
export const DAMPING = 1e-4;

/**
 * Where the cost is not convex, the least share of its expected curvature that it must have along
 * u. Below that a code is near a jump to another minimum, and its gradient grows without bound.
 */
export const FLATTEST = 0.5;
