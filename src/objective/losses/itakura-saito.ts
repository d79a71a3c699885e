import { betaDivergence } from './beta.js';
import type { LossFunction } from './types.js';

const family = betaDivergence(0);

/** The Itakura–Saito divergence, which depends on v/z alone. */
export const itakuraSaito: LossFunction = {
  ...family,
  name: 'itakura-saito',
  words: { cost: 'the Itakura–Saito divergence', entry: 'gamma deviance', score: 'deviance' },
  value: (v, z) => (v === z ? 0 : z === 0 ? Infinity : v / z - 1 - Math.log(v / z)),
  pos: (z) => 1 / z,
  graph: {
    ...family.graph,
    value({ sub, div, log }, v, z) {
      const q = div(v, z);
      return sub(sub(q, 1), log(q));
    },
  },
  allowsZeros: false,
};
