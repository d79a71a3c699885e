import type { SharePenalty } from './types.js';

/** The share from which a component counts as present in a sample. */
const SLIGHT = 0.005;

/** It charges about the same for any share well over `SLIGHT`, so samples use few components. */
export const log: SharePenalty = {
  value: (share) => Math.log1p(share / SLIGHT),
  slope: (share) => 1 / (share + SLIGHT),
};
