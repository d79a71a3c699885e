import type { Pair } from '../matrix/sides.js';
import type { DenseMatrix } from '../matrix/types.js';
import { sampleShares } from './shares.js';

export interface TopSample {
  /** Its column of H. */
  index: number;
  /** The component's share of it. */
  share: number;
}

/**
 * The samples that best show each component, best first: they hold much of it and little else. By
 * share alone the thinnest samples would lead, and by amount the largest, whatever they hold.
 * Samples nearer than `gap` to a better one are passed over, as are the frames of one note.
 */
export function topSamples(factors: Pair<DenseMatrix>, count: number, gap = 1): TopSample[][] {
  const { shape, values: codes } = factors.H;
  const [rank, samples] = shape;
  const shares = sampleShares(factors).values;
  return Array.from({ length: rank }, (_, r) => {
    const own = shares.subarray(r * samples, (r + 1) * samples);
    const scores = own.map((share, t) => share * share * Math.sqrt(codes[r * samples + t]));
    const top: TopSample[] = [];
    while (top.length < count) {
      let index = 0;
      for (let t = 1; t < samples; t++) if (scores[t] > scores[index]) index = t;
      if (!(scores[index] > 0)) break;
      top.push({ index, share: own[index] });
      scores.fill(0, Math.max(0, index - gap + 1), index + gap);
    }
    return top;
  });
}
