// Many factorizations of mixed spectra have the least cost. This picks the one whose components are
// samples: docs/algorithms.md#pure-samples.
import { columnOf, imputed } from '../../matrix/column.js';
import type { Pair } from '../../matrix/sides.js';
import { isOnDisk, storageOf } from '../../matrix/storage.js';
import type { AnyMatrix, DenseMatrix } from '../../matrix/types.js';
import { addTimes, columnSums, dot, range, sum } from '../../util/numbers.js';
import { diagnose, type Warn } from '../../util/warn.js';
import { addColumn, placeSamples, type Placed } from './place-samples.js';

const ROUNDS = 5;
/** A coordinate is surely at least its value less this many errors. */
const SURE = 2;
/** The samples within this many errors of the purest count as pure. */
const BAND = 4;
/** The mean of how far samples surely lie outside the simplex, from which it is in doubt. */
const MOST_OUTSIDE = 0.002;
/** A component keeps this much of its former self, so that it loses no feature. */
const KEPT = 1e-3;

type Fit = Pair<DenseMatrix> & { deadComponents: readonly number[] };

/** W with each component that is not `fixed` moved to the mean of its purest samples. */
export async function pureComponents(
  data: AnyMatrix,
  fit: Fit,
  fixed: readonly number[],
  warn: Warn,
): Promise<DenseMatrix> {
  const { W, deadComponents } = fit;
  const [, rank] = W.shape;
  const V = isOnDisk(data) ? data : imputed(data, fit);
  const sums = columnSums(W.values, rank);
  const live = range(0, rank).filter((r) => sums[r] > 0 && !deadComponents.includes(r));
  const free = [...live.keys()].filter((k) => !fixed.includes(live[k]));
  if (free.length === 0) return W;
  const corners = live.map((r) => Float64Array.from(columnOf(W, r), (value) => value / sums[r]));
  const placed = await placeSamples(V, corners);
  const groups = moveCorners(placed, free);
  warnOfImpurity(placed, warn);

  const values = W.values.slice();
  for (const [k, part] of await groupMeans(V, placed, groups)) {
    const r = live[k];
    part.forEach((value, n) => {
      values[n * rank + r] = Math.max(value * sums[r], KEPT * values[n * rank + r]);
    });
  }
  return { shape: W.shape, values };
}

/** The error of each sample's coordinate for corner r. */
function errorsOf({ simplex: { duals }, residuals, alignment }: Placed, r: number): Float64Array {
  const gain = alignment * Math.sqrt(dot(duals[r], duals[r]));
  return residuals.map((residual) => residual * gain);
}

/** Moves one corner at a time, so that no two can meet. Gives each one's samples. */
function moveCorners(placed: Placed, free: number[]): Map<number, number[]> {
  const { simplex, totals } = placed;
  const filled = [...totals.keys()].filter((t) => totals[t] > 0);
  const groups = new Map<number, number[]>();
  for (let round = 0; round < ROUNDS; round++) {
    for (const r of free) {
      const group = purestSamples(placed, filled, r);
      const mass = sum(group.map((t) => totals[t]));
      const mean = simplex.coordinates.map((it) => sum(group.map((t) => it[t] * totals[t])) / mass);
      if (!(mean[r] > 0)) continue;
      simplex.move(r, mean);
      groups.set(r, group);
    }
  }
  return groups;
}

/** Those that cannot be told from the purest, but at most half of the samples that r leads. */
function purestSamples(placed: Placed, filled: number[], r: number): number[] {
  const { coordinates } = placed.simplex;
  const errors = errorsOf(placed, r);
  const purity = coordinates[r].map((value, t) => value - SURE * errors[t]);
  const led = filled.filter((t) => coordinates.every((it) => it[t] <= coordinates[r][t]));
  const sorted = Float64Array.from(filled, (t) => purity[t]).sort();
  const cut = sorted.at(-Math.max(led.length >> 1, 1))!;
  const richer = filled.filter((t) => purity[t] >= cut);
  const error = Float64Array.from(richer, (t) => errors[t]).sort()[richer.length >> 1];
  return richer.filter((t) => purity[t] >= sorted.at(-1)! - BAND * error);
}

/** Each corner, with as much of the rest of its samples' mean as stands out from their noise. */
async function groupMeans(V: AnyMatrix, placed: Placed, groups: Map<number, number[]>) {
  const { simplex, totals, residuals } = placed;
  const means = new Map([...groups.keys()].map((r) => [r, new Float64Array(V.shape[0])]));
  for await (const [block, first] of storageOf(V).columnBlocks()) {
    const columns = storageOf(block).columns();
    for (const [r, group] of groups) {
      for (const t of group)
        if (columns[t - first]) addColumn(means.get(r)!, 1, columns[t - first]);
    }
  }
  return [...groups].map(([r, group]) => {
    const [corner, mass] = [simplex.corners[r].slice(), sum(means.get(r)!)];
    const rest = means.get(r)!.map((value, n) => value / mass - corner[n]);
    const noise = sum(group.map((t) => ((residuals[t] * totals[t]) / mass) ** 2));
    addTimes(corner, Math.max(1 - noise / dot(rest, rest), 0) || 0, rest);
    return [r, corner] as const;
  });
}

/** Mixtures of pure samples lie between them. Where the corners are mixtures too, many do not. */
function warnOfImpurity(placed: Placed, warn: Warn): void {
  const { simplex, totals } = placed;
  const depths = simplex.coordinates.map((coordinates, r) =>
    sum(errorsOf(placed, r).map((error, t) => Math.max(-coordinates[t] - SURE * error, 0))),
  );
  const outside = sum(depths) / totals.filter(Boolean).length;
  if (outside <= MOST_OUTSIDE) return;
  warn(
    diagnose(
      'no-pure-samples',
      { outside },
      { option: 'pure' },
      ' assumes that each component has some nearly pure samples, but here the other samples are ' +
        'not all mixtures of the purest. So the components may be mixtures of the true parts, ' +
        'or the rank may be wrong.',
    ),
  );
}
