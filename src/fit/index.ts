export { factorize } from './factorize.js';
export { klDivergence } from './kl-divergence.js';
export type { Loss } from '../objective/losses/index.js';
export type { Factorization, FactorizeOptions, Progress } from './types.js';
