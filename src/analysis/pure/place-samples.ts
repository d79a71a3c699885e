import type { Column } from '../../matrix/memory-storage.js';
import { storageOf } from '../../matrix/storage.js';
import type { AnyMatrix } from '../../matrix/types.js';
import { addTimes, dot, sum } from '../../util/numbers.js';
import { createRandom } from '../../util/random.js';
import { shareThread, sliceIsOver } from '../../util/yield.js';
import { Simplex } from './simplex.js';

/** The samples, and the power iterations, that find the residuals' main direction. */
const [PROBES, ROUNDS] = [2000, 12];

export interface Placed {
  simplex: Simplex;
  totals: Float64Array;
  /** The length of what the simplex leaves of each sample. */
  residuals: Float64Array;
  /**
   * The share of a residual's length that lies along their main direction: about 1/√features for
   * white noise, and far more where spectra vary in shape. As much is taken to lie in the simplex.
   */
  alignment: number;
}

function product({ values, indices }: Column, vector: Float64Array): number {
  if (!indices) return dot(values, vector);
  let total = 0;
  for (let k = 0; k < values.length; k++) total += values[k] * vector[indices[k]];
  return total;
}

export function addColumn(to: Float64Array, factor: number, { values, indices }: Column): void {
  if (!indices) return addTimes(to, factor, values);
  for (let k = 0; k < values.length; k++) to[indices[k]] += factor * values[k];
}

export async function placeSamples(V: AnyMatrix, corners: Float64Array[]): Promise<Placed> {
  const [, count] = V.shape;
  const simplex = new Simplex(corners, count);
  const gram = corners.map((a) => Float64Array.from(corners, (b) => dot(a, b)));
  const [totals, residuals] = [new Float64Array(count), new Float64Array(count)];
  const probes: [column: Column, residual: number][] = [];
  const random = createRandom(0);
  for await (const [block, first] of storageOf(V).columnBlocks()) {
    for (const [k, column] of storageOf(block).columns().entries()) {
      const { values, indices } = column;
      const total = (totals[first + k] = sum(values));
      if (total === 0) continue;
      const place = Float64Array.from(simplex.duals, (dual) => product(column, dual));
      const inside = sum(place.map((value, r) => value * dot(gram[r], place)));
      const residual = Math.sqrt(Math.max(dot(values, values) - inside, 0));
      place.forEach((value, r) => (simplex.coordinates[r][first + k] = value / total));
      residuals[first + k] = residual / total;
      if (residual > 0 && random() * count < PROBES) {
        probes.push([{ values: values.slice(), indices: indices?.slice() }, residual]);
      }
      if (sliceIsOver()) await shareThread();
    }
  }
  return { simplex, totals, residuals, alignment: findAlignment(simplex, probes) };
}

function findAlignment(simplex: Simplex, probes: [Column, number][]): number {
  const random = createRandom(1);
  let direction = simplex.corners[0].map(() => random() - 0.5);
  let squares = 0;
  for (let round = 0; round < ROUNDS; round++) {
    addTimes(direction, -1, simplex.point(simplex.duals.map((dual) => dot(dual, direction))));
    const length = Math.sqrt(dot(direction, direction)) || 1;
    const next = new Float64Array(direction.length);
    squares = 0;
    for (const [column, residual] of probes) {
      const cosine = product(column, direction) / (length * residual);
      squares += cosine ** 2;
      addColumn(next, cosine / residual, column);
    }
    direction = next;
  }
  return Math.min(Math.sqrt(squares / (probes.length || 1)), 1);
}
