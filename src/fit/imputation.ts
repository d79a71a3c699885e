import { transposeDense } from '../matrix/dense.js';
import { toHostDense } from '../matrix/input.js';
import type { Weights } from '../engines/engine.js';
import { opposite, pair, SIDES, type Pair } from '../matrix/sides.js';
import type { HostMatrix } from '../matrix/types.js';
import { forEachEntry, storageOf } from '../matrix/storage.js';
import { diagnose, type Diagnostic } from '../util/warn.js';
import { modelAt } from './exact-cost.js';
import type { ScaledProblem } from './scaled-problem.js';
import type { Factors } from './types.js';
import { weightFinder } from './weights.js';

/** An estimate is wild at this many times the largest entry of both its row and its column. */
const WILD = 2.5;

/**
 * A component that one sample owns is held by nothing where that sample has gaps, and grows there
 * to suit the others' slight use of it. The same goes for a component that one feature owns.
 */
export async function imputationWarnings(
  { data, weights }: ScaledProblem,
  { W, H }: Factors,
): Promise<Diagnostic[]> {
  if (!weights) return [];
  const [, rank] = W.shape;
  const lines = {
    W: (await toHostDense('W', W)).values,
    H: transposeDense(await toHostDense('H', H)).values,
  };
  const gaps = findWildGaps(await storageOf(data).inMemory(), weights, lines, rank);
  if (gaps.length === 0) return [];
  const listed = pair((side) => [...new Set(gaps.map((gap) => gap[side]))].sort((a, b) => a - b));
  const largest = gaps.reduce((most, { estimate }) => Math.max(most, estimate), 0);
  return [
    diagnose(
      'wild-imputation',
      { samples: listed.H, features: listed.W, largest },
      `Some missing entries are estimated at up to ${Number(largest.toPrecision(3))}, far above ` +
        'the data around them, by a component that the entries present do not pin down. Samples: ',
      { kind: 'sample', list: listed.H },
      '. Features: ',
      { kind: 'feature', list: listed.W },
      '. Do not trust these estimates; lower the rank, or leave those samples out.',
    ),
  ];
}

/** Gaps may be too many to visit, so only the lines in which some component peaks are searched. */
function findWildGaps(data: HostMatrix, weights: Weights, lines: Pair<Float32Array>, rank: number) {
  const peaks = pair((side) => new Float32Array(lines[side].length / rank));
  let weightAt = weightFinder(weights);
  forEachEntry(data, (weighted, row, column) => {
    if (weighted === 0) return;
    const value = weighted / weightAt(row, column);
    peaks.W[row] = Math.max(peaks.W[row], value);
    peaks.H[column] = Math.max(peaks.H[column], value);
  });

  const wild: (Pair<number> & { estimate: number })[] = [];
  for (const side of SIDES) {
    const [own, other] = [lines[side], lines[opposite(side)]];
    for (let r = 0; r < rank; r++) {
      let top = r;
      for (let k = r; k < own.length; k += rank) if (own[k] > own[top]) top = k;
      const owner = (top - r) / rank;
      peaks[opposite(side)].forEach((peak, line) => {
        const bound = Math.max(peak, peaks[side][owner]);
        if (own[top] * other[line * rank + r] <= bound) return;
        const [W, H] = side === 'W' ? [owner, line] : [line, owner];
        const estimate = modelAt(lines, rank, W, H);
        if (estimate > WILD * bound) wild.push({ W, H, estimate });
      });
    }
  }
  weightAt = weightFinder(weights);
  return wild.sort((a, b) => a.H - b.H || a.W - b.W).filter(({ W, H }) => weightAt(W, H) === 0);
}
