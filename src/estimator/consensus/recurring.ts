import { unitColumns } from '../../analysis/reference.js';
import { transposeDense } from '../../matrix/dense.js';
import type { DenseMatrix } from '../../matrix/types.js';
import { dot, range, sum } from '../../util/numbers.js';

/** Two starts found the same component if they have it at this cosine. */
const SAME = 0.95;

export interface Group {
  /** The median of its members, entry by entry. It sums to 1. */
  part: Float32Array;
  /** The share of the starts that found it. */
  stability: number;
}

/**
 * Groups the components of several starts, with at most one from each start in a group, and the
 * largest groups first. With a `leader`, there is just one group for each component of that start.
 */
export function groupComponents(starts: DenseMatrix[], leader?: number): Group[] {
  const all = starts.flatMap((W, start) => unitColumns(W).map((unit) => ({ start, unit })));
  const cosines = all.map((a) => all.map((b) => (a === b ? 1 : dot(a.unit, b.unit))));
  const groups: Group[] = [];
  for (let left = [...all.keys()]; ;) {
    const candidates = left
      .filter((a) => all[a].start === (leader ?? all[a].start))
      .map((a) => {
        const near = left
          .filter((b) => cosines[a][b] >= SAME)
          .sort((b, c) => cosines[a][c] - cosines[a][b]);
        const members = [a, ...near].filter(
          (b, k, list) => list.findIndex((c) => all[c].start === all[b].start) === k,
        );
        return { members, score: sum(members.map((b) => cosines[a][b])) };
      });
    if (candidates.length === 0) return groups;
    const { members } = candidates.reduce((best, it) => (it.score > best.score ? it : best));
    const part = median(members.map((b) => all[b].unit));
    groups.push({ part, stability: members.length / starts.length });
    left = left.filter((b) => !members.includes(b));
  }
}

function median(parts: Float32Array[]): Float32Array {
  const [low, high] = [(parts.length - 1) >> 1, parts.length >> 1];
  const middle = parts[0].map((_, n) => {
    const sorted = Float32Array.from(parts, (part) => part[n]).sort();
    // A feature that any start explains must stay within reach.
    return sorted[low] + sorted[high] || sorted.at(-1)! / 1e3;
  });
  const total = sum(middle) || 1;
  return middle.map((value) => value / total);
}

export function dictionaryOf(groups: Group[]): DenseMatrix {
  const { length } = groups[0].part;
  const values = new Float32Array(groups.length * length);
  for (const r of range(0, groups.length)) values.set(groups[r].part, r * length);
  return transposeDense({ shape: [groups.length, length], values });
}
