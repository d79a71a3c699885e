import type { Tensor } from '@tensorflow/tfjs-core';
import type { LossFunction, Ops } from './types.js';

/**
 * The β-divergence, as scikit-learn defines it. Its value is z^β · d(v/z | 1), in two forms that
 * keep their digits near v = z, and each near its own pole. The poles, 0 and 1, have their own files.
 */
export const betaDivergence = (beta: number): LossFunction => ({
  name: beta,
  words: {
    cost: `the β-divergence with β = ${beta}`,
    entry: 'deviance (twice the β-divergence)',
    score: 'deviance',
  },
  value(v, z) {
    if (v === z) return 0;
    if (v === 0) return z ** beta / beta;
    if (z === 0) return beta > 1 ? v ** beta / (beta * (beta - 1)) : Infinity;
    const [excess, log, less] = [v / z - 1, Math.log(v / z), beta - 1];
    return beta < 0.5
      ? (z ** beta * (Math.expm1(beta * log) / beta - excess)) / less
      : (z ** beta * (((v / z) * Math.expm1(less * log)) / less - excess)) / beta;
  },
  pos: (z) => z ** (beta - 1),
  graph: {
    value: (ops, v, z) => graphValue(ops, v, z, beta),
    pos: ({ power }, z) => power(z, beta - 1),
  },
  degree: beta,
  // Févotte and Idier, 2011.
  muExponent: (hasQuadratic) => 1 / ((hasQuadratic ? 2 : Math.max(beta, 1)) - beta + 1),
  // The nearer a quadratic, the more overshoot a loss bears.
  relaxation: 1.5 + 0.2 * Math.max(beta - 1, 0),
  isBetaDivergence: true,
  isFused: true,
  usesKlKernels: false,
  usesGram: false,
  skipsZeros: false,
  allowsZeros: true,
  allowsZeroModel: beta > 1,
  isConvex: beta >= 1,
  stressesSmallValues: beta < 1,
  isPoisson: false,
});

function graphValue(ops: Ops, v: Tensor, z: Tensor, beta: number): Tensor {
  const { add, sub, mul, power, tidy } = ops;
  const q = ops.div(v, z);
  const [excess, log] = [sub(q, 1), ops.log(q)];
  /** (q^p − 1) / p */
  const boxCox = (p: number) => tidy(() => mul(ops.expm1(mul(log, p)), 1 / p));
  if (beta >= 0.5) {
    const bracket = tidy(() => sub(mul(v, boxCox(beta - 1)), mul(z, excess)));
    return mul(mul(bracket, 1 / beta), power(z, beta - 1));
  }
  // At a small β, the power of the logarithm's floor is far from 0.
  const bracket = tidy(() => {
    const present = ops.isPositive(q);
    return sub(add(mul(boxCox(beta), present), mul(sub(present, 1), 1 / beta)), excess);
  });
  return mul(mul(bracket, 1 / (beta - 1)), power(z, beta));
}
