import { betaOf, type Loss } from '../../fit/loss.js';

const KL = { cost: 'the KL divergence', score: 'deviance', entry: 'Poisson deviance' };
const FROBENIUS = {
  cost: 'half the squared error',
  score: 'squared error',
  entry: 'squared error',
};
const ITAKURA_SAITO = {
  cost: 'the Itakura–Saito divergence',
  score: 'deviance',
  entry: 'gamma deviance',
};

/**
 * What to call a loss. `cost` is what a fit lowers, `entry` is twice that for one entry, and
 * `score` is the short name of that, as in "deviance explained".
 */
export function lossWords(loss: Loss = 'kl'): typeof KL {
  const beta = betaOf(loss);
  if (beta === 1) return KL;
  if (beta === 2) return FROBENIUS;
  if (beta === 0) return ITAKURA_SAITO;
  return {
    cost: `the β-divergence with β = ${beta}`,
    score: 'deviance',
    entry: 'deviance (twice the β-divergence)',
  };
}
