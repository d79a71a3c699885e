import type { DenseMatrix } from '../matrix/dense.js';
import { forEachEntry, withValues, type HostMatrix } from '../matrix/input.js';
import type { Side } from '../engines/engine.js';
import type { StoredMatrix } from '../matrix/stored.js';
import { MIN_SHARE } from '../solvers/constants.js';
import { columnSums, sum } from '../util/numbers.js';
import { diagnose, type Diagnostic, type Warn } from '../util/warn.js';

/** What the lines of each side are to the user. */
const LINE_KINDS = { W: 'feature', H: 'sample' } as const;

/**
 * V with zeros in the lines that no component of a fixed `factor` (lines × rank) has. Nothing can
 * explain them, and their cost would drown the rest. It is V itself if they hold no data.
 */
export function withoutUnseen(
  V: HostMatrix,
  factor: DenseMatrix,
  warn?: Warn,
  side: Side = 'W',
): HostMatrix {
  const seen = seenLines(factor);
  if (!seen.includes(0)) return V;
  const values = V.values.slice();
  const lines = new Set<number>();
  let [total, lost] = [0, 0];
  forEachEntry(V, (value, row, column, k) => {
    if (!(value > 0 && value < Infinity)) return;
    const line = side === 'W' ? row : column;
    total += value;
    if (seen[line]) return;
    lost += value;
    values[k] = 0;
    lines.add(line);
  });
  if (lost === 0) return V;
  warn?.(
    leftOut(
      side,
      [...lines].sort((a, b) => a - b),
      lost / total,
    ),
  );
  return withValues(V, values);
}

/** The warning that `withoutUnseen` would give, from the sums of a matrix on disk. */
export function findUnseen(V: StoredMatrix, factor: DenseMatrix, side: Side = 'W') {
  const [seen, sums] = [seenLines(factor), V.sums[side === 'W' ? 0 : 1]];
  const list = [...sums.keys()].filter((line) => !seen[line] && sums[line] > 0);
  if (list.length > 0) return leftOut(side, list, sum(list.map((line) => sums[line])) / sum(sums));
}

export async function storedWithoutUnseen(
  V: StoredMatrix,
  factor: DenseMatrix,
  warn?: Warn,
  side: Side = 'W',
) {
  const warning = findUnseen(V, factor, side);
  if (!warning) return V;
  warn?.(warning);
  return V.views.withoutLines(V, side === 'W' ? 0 : 1, seenLines(factor));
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
  const values = V.values.slice();
  forEachEntry(V, (value, row, column, k) => {
    if (value === 0 && !seen[side === 'W' ? row : column]) values[k] = NaN;
  });
  return withValues(V, values);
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
