import { betaDivergence } from './beta.js';
import type { LossFunction } from './types.js';

const family = betaDivergence(2);

/** Half the squared error. */
export const frobenius: LossFunction = {
  ...family,
  name: 'frobenius',
  words: { cost: 'half the squared error', entry: 'squared error', score: 'squared error' },
  value: (v, z) => (v - z) ** 2 / 2,
  pos: (z) => z,
  graph: { ...family.graph, value: (ops, v, z) => ops.mul(ops.squaredDifference(v, z), 0.5) },
  usesGram: true,
  skipsZeros: true,
};
