import { betaDivergence } from './beta.js';
import { frobenius } from './frobenius.js';
import { itakuraSaito } from './itakura-saito.js';
import { kl } from './kl.js';
import { negativeBinomial } from './negative-binomial.js';
import type { LossFunction } from './types.js';

export type { LossFunction };

/** The losses that have names. */
export const LOSSES = {
  kl,
  frobenius,
  'itakura-saito': itakuraSaito,
  'negative-binomial': negativeBinomial(NaN),
};

/** A loss by its name, or a β-divergence by its β, from 0 to 2. */
export type Loss = keyof typeof LOSSES | number;

/** The kernels hold β in float32, so one that rounds to a named loss's is that loss. */
export function lossOf(loss: Loss = 'kl', dispersion = NaN): LossFunction {
  if (loss === 'negative-binomial') return negativeBinomial(dispersion);
  if (typeof loss === 'string') return LOSSES[loss];
  const named = Object.values(LOSSES).filter(({ isBetaDivergence }) => isBetaDivergence);
  return named.find(({ degree }) => degree === Math.fround(loss)) ?? betaDivergence(loss);
}
