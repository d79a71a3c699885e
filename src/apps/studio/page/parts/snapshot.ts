import { componentSizes } from '../../../../analysis/shares.js';
import { topFeatures } from '../../../../analysis/top-features.js';
import { topSamples } from '../../../../analysis/top-samples.js';
import type { HostFactors } from '../../../../worker/types.js';
import type { Dataset } from '../../data/types.js';
import type { Snapshot } from './tile.js';

const TERMS = 8;
const SAMPLES = 3;
/** In frames of a sound: about half a second. */
const APART = 40;

export function takeSnapshot(factors: HostFactors, { sound }: Dataset): Snapshot {
  const { W, H } = factors;
  let features: ReturnType<Snapshot['features']> | undefined;
  return {
    W,
    H,
    sizes: componentSizes(factors),
    samples: topSamples(factors, SAMPLES, sound ? APART : 1),
    features: () => (features ??= topFeatures(W, { count: TERMS })),
  };
}
