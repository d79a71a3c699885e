import type { Engine, Problem } from '../engines/engine.js';
import { lineCount, type Side } from '../matrix/sides.js';
import type { AnyMatrix } from '../matrix/types.js';
import { dot } from '../util/numbers.js';
import { shareThread, sliceIsOver } from '../util/yield.js';

/** Rounds of subspace iteration, each one product with V and one with Vᵀ. */
const ROUNDS = 4;
/** A direction this much weaker than the strongest is float32 rounding. */
const NOISE = 1e-5;

export interface Svd {
  /** Largest first; 0 past the numerical rank. */
  values: number[];
  /** Orthonormal columns, as lines × width. */
  W: Float32Array;
  H: Float32Array;
}

/** The leading `width` singular triplets of the scaled data, from an engine of that rank. */
export async function leadingSvd(
  engine: Engine,
  { data }: Problem<AnyMatrix>,
  width: number,
  random: () => number,
): Promise<Svd> {
  const multiply = async (from: Side, to: Side, lines: Float32Array) => {
    await engine.write(from, lines);
    await engine.project(to);
    return engine.read(to);
  };
  let H: Float32Array = new Float32Array(lineCount(data.shape, 'H') * width);
  H = H.map(() => random() - 0.5);
  for (let round = 1; ; round++) {
    const W = (await orthonormalize(await multiply('H', 'W', H), width)).basis;
    const { basis, values, vectors } = await orthonormalize(await multiply('W', 'H', W), width);
    H = basis;
    if (round === ROUNDS) return { values, W: await rotate(W, vectors), H };
  }
}

/** The SVD of a tall matrix, lines = basis · diag(values) · vectors, through its Gram matrix. */
async function orthonormalize(lines: Float32Array, width: number) {
  const gram = Array.from({ length: width }, () => new Float64Array(width));
  for (let start = 0; start < lines.length; start += width) {
    addOuter(gram, lines, start);
    if (start % (64 * width) === 0 && sliceIsOver()) await shareThread();
  }
  const rows = gram.map((row, i) => row.map((value, j) => (j < i ? gram[j][i] : value)));
  await makeOrthogonal(rows);
  // Each row is now an eigenvector times its eigenvalue.
  const found = rows.map((row) => ({ row, size: Math.sqrt(dot(row, row)) }));
  found.sort((a, b) => b.size - a.size);
  const values = found.map(({ size }) => (size > NOISE ** 2 * found[0].size ? Math.sqrt(size) : 0));
  const vectors = found.map(({ row, size }, i) => row.map((x) => (values[i] ? x / size : 0)));
  const whitening = vectors.map((vector, i) => vector.map((x) => (values[i] ? x / values[i] : 0)));
  return { values, vectors, basis: await rotate(lines, whitening) };
}

/** Jacobi's one-sided method: turns pairs of rows until all are orthogonal. */
async function makeOrthogonal(rows: Float64Array[]): Promise<void> {
  for (let sweep = 0, hasTurned = true; hasTurned && sweep < 30; sweep++) {
    hasTurned = false;
    const squares = rows.map((row) => dot(row, row));
    const faint = NOISE ** 6 * Math.max(...squares);
    for (const [i, a] of rows.entries()) {
      for (let j = 0; j < i; j++) {
        const [b, product] = [rows[j], dot(a, rows[j])];
        if (product ** 2 <= 1e-24 * squares[i] * squares[j] + faint ** 2) continue;
        hasTurned = true;
        const angle = Math.atan((2 * product) / (squares[i] - squares[j])) / 2;
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        for (let k = 0; k < a.length; k++) {
          const x = a[k];
          a[k] = cos * x + sin * b[k];
          b[k] = cos * b[k] - sin * x;
        }
        squares[i] += (product * sin) / cos;
        squares[j] -= (product * sin) / cos;
      }
      await shareThread();
    }
  }
}

/** Adds the upper triangle of one line's outer product. */
function addOuter(gram: Float64Array[], lines: Float32Array, start: number): void {
  for (let i = 0; i < gram.length; i++) {
    const row = gram[i];
    const value = lines[start + i];
    for (let j = i; j < row.length; j++) row[j] += value * lines[start + j];
  }
}

/** Replaces each line by its dot products with `vectors`. */
async function rotate(lines: Float32Array, vectors: Float64Array[]): Promise<Float32Array> {
  const width = vectors.length;
  const result = new Float32Array(lines.length);
  for (let start = 0; start < lines.length; start += width) {
    for (let i = 0; i < width; i++) result[start + i] = dotLine(vectors[i], lines, start);
    if (start % (64 * width) === 0 && sliceIsOver()) await shareThread();
  }
  return result;
}

function dotLine(vector: Float64Array, lines: Float32Array, start: number): number {
  let total = 0;
  for (let j = 0; j < vector.length; j++) total += vector[j] * lines[start + j];
  return total;
}
