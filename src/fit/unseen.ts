import { axisOf, type Side } from '../matrix/sides.js';
import type { AnyMatrix, DenseMatrix, HostMatrix } from '../matrix/types.js';
import { storageOf } from '../matrix/storage.js';
import { MIN_SHARE } from '../solvers/constants.js';
import { columnSums, sum } from '../util/numbers.js';
import { diagnose, type Diagnostic, type Warn } from '../util/warn.js';

/** What the lines of each side are to the user. */
const LINE_KINDS = { W: 'feature', H: 'sample' } as const;

/**
 * V with zeros in the lines that no component of a fixed `factor` (lines × rank) has. Nothing can
 * explain them, and their cost would drown the rest. It is V itself if they hold no data.
 */
export async function withoutUnseen<M extends AnyMatrix>(
  V: M,
  factor: DenseMatrix,
  warn?: Warn,
  side: Side = 'W',
): Promise<M> {
  const warning = findUnseen(V, factor, side);
  if (!warning) return V;
  warn?.(warning);
  return storageOf(V).withoutLines(axisOf(side), seenLines(factor));
}

/** The warning that `withoutUnseen` would give. */
export function findUnseen(V: AnyMatrix, factor: DenseMatrix, side: Side = 'W') {
  const seen = seenLines(factor);
  if (!seen.includes(0)) return undefined;
  const sums = storageOf(V).totals(axisOf(side));
  const list = [...sums.keys()].filter((line) => !seen[line] && sums[line] > 0);
  if (list.length > 0) return leftOut(side, list, sum(list.map((line) => sums[line])) / sum(sums));
}

function leftOut(side: Side, list: number[], share: number): Diagnostic {
  const kind = LINE_KINDS[side];
  const [count, are] = list.length > 1 ? [`${list.length} ${kind}s`, 'are'] : [`1 ${kind}`, 'is'];
  return diagnose(
    `unseen-${kind}s`,
    { [`${kind}s`]: list, share },
    `${count} that no component has ${are} left out, with ` +
      `${Number((100 * share).toPrecision(3))}% of the data's sum: `,
    { kind, list },
    '.',
  );
}

/** Dense V with NaN in the lines that no component of a fixed `factor` has. */
export function withUnseenMissing(V: HostMatrix, factor: DenseMatrix, side: Side): HostMatrix {
  const seen = seenLines(factor);
  if (!seen.includes(0)) return V;
  return storageOf(V).map((value, row, column) =>
    value === 0 && !seen[side === 'W' ? row : column] ? NaN : value,
  );
}

function seenLines({ shape: [lines, rank], values }: DenseMatrix): Uint8Array {
  const floors = columnSums(values, rank).map((total) => total * MIN_SHARE);
  const seen = new Uint8Array(lines);
  for (let line = 0; line < lines; line++) {
    for (let r = 0; r < rank && !seen[line]; r++) {
      if (values[line * rank + r] > floors[r]) seen[line] = 1;
    }
  }
  return seen;
}
