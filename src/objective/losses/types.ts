import type { Tensor } from '@tensorflow/tfjs-core';

type Binary = (a: Tensor, b: Tensor | number) => Tensor;

/** Entrywise tensor ops. They are handed to a loss, so that reading its traits loads no TF.js. */
export interface Ops extends Record<'add' | 'sub' | 'mul' | 'div' | 'squaredDifference', Binary> {
  power(x: Tensor, p: number): Tensor;
  /** Finite at 0. */
  log(x: Tensor): Tensor;
  expm1(x: Tensor): Tensor;
  /** log(a/b), which keeps its digits near 0 by the `gap` a − b. */
  logRatio(a: Tensor, b: Tensor, gap: Tensor): Tensor;
  /** 1 where x is above 0, and 0 elsewhere. */
  isPositive(x: Tensor): Tensor;
  tidy(work: () => Tensor): Tensor;
}

/**
 * A Bregman divergence d(v | z) of an entry v from its model z. Its gradient in z is pos − neg,
 * with neg = pos · v/z, and its expected curvature is pos/z. So `pos` gives all three.
 */
export interface LossFunction {
  /** The option `loss` that selects it. */
  name: string | number;
  /** For reports. `entry` is twice the cost of one entry, and `score` its short name. */
  words: { cost: string; entry: string; score: string };
  value(v: number, z: number): number;
  pos(z: number): number;
  /** The same two for tensors, where z is positive. */
  graph: { value(ops: Ops, v: Tensor, z: Tensor): Tensor; pos(ops: Ops, z: Tensor): Tensor };
  /** Multiplying v and z by s multiplies the cost by s to this power. */
  degree: number;
  /** Only for a loss with a parameter in the data's units: the loss of data times `scale`. */
  scaled?(scale: number): LossFunction;
  /** The power of neg/pos with which a multiplicative update never raises the cost. */
  muExponent(hasQuadraticPenalty: boolean): number;
  /** How far the coupled solver overshoots each half-step while both factors are free. */
  relaxation: number;
  /** It is the β-divergence of β = `degree`, which the layers compute. */
  isBetaDivergence: boolean;
  /** The fused kernels have its formulas. */
  isFused: boolean;
  /** The cost is Σz − Σv + Σ v log(v/z), for which every engine has tuned kernels. */
  usesKlKernels: boolean;
  /** The cost is quadratic in z, so a half-step needs only WᵀV and the Gram matrix WᵀW. */
  usesGram: boolean;
  /** A pass need not visit the zeros of V, so sparse data stays sparse. */
  skipsZeros: boolean;
  /** The cost is finite where v is 0. */
  allowsZeros: boolean;
  /** The cost is finite where z is 0 and v is not. */
  allowsZeroModel: boolean;
  /** In z. */
  isConvex: boolean;
  /** An error in a small entry weighs far more than the same error in a large one. */
  stressesSmallValues: boolean;
  /** The cost is the negative log-likelihood of Poisson counts. */
  isPoisson: boolean;
  /** Only if it is that of counts with a variance of z + this · z². NaN until it is estimated. */
  dispersion?: number;
  /** It takes the option `dispersion`, which came with version 3 of the model file. */
  takesDispersion?: boolean;
}
