import { betaDivergence } from './beta.js';
import type { LossFunction } from './types.js';

const family = betaDivergence(1);

/** The generalized Kullback–Leibler divergence. */
export const kl: LossFunction = {
  ...family,
  name: 'kl',
  words: { cost: 'the KL divergence', entry: 'Poisson deviance', score: 'deviance' },
  value: (v, z) => (v === 0 ? z : v * Math.log(v / z) - v + z),
  graph: {
    ...family.graph,
    value: ({ add, sub, mul, div, log }, v, z) => add(mul(v, log(div(v, z))), sub(z, v)),
  },
  usesKlKernels: true,
  skipsZeros: true,
  isPoisson: true,
  dispersion: 0,
};
