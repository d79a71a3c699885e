export const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;

/** The power of two nearest to a positive `value`; multiplying by it does not round. */
export const powerOfTwo = (value: number): number => 2 ** Math.round(Math.log2(value));

/** The whole numbers from `start` up to, but not including, `end`. */
export const range = (start: number, end: number): number[] =>
  Array.from({ length: end - start }, (_, k) => start + k);

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** At least 0. NaN is passed over. */
export function largest(values: Float32Array): number {
  let most = 0;
  for (let k = 0; k < values.length; k++) if (values[k] > most) most = values[k];
  return most;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>, end = a.length): number {
  let total = 0;
  for (let i = 0; i < end; i++) total += a[i] * b[i];
  return total;
}

/** Adds `factor` times `from` to `to`. */
export function addTimes(
  to: Float64Array,
  factor: number,
  from: Float32Array | Float64Array,
): void {
  for (let k = 0; k < to.length; k++) to[k] += factor * from[k];
}

/** The sum of each column of a row-major matrix. */
export function columnSums(values: ArrayLike<number>, columns: number): Float64Array {
  const sums = new Float64Array(columns);
  for (let start = 0; start < values.length; start += columns) {
    for (let column = 0; column < columns; column++) sums[column] += values[start + column];
  }
  return sums;
}

/** Multiplies each column of a row-major matrix by any scale, in place, and gives the matrix. */
export function scaleColumns<T extends Float32Array>(values: T, scales?: ArrayLike<number>): T {
  for (let start = 0; scales && start < values.length; start += scales.length) {
    for (let column = 0; column < scales.length; column++) values[start + column] *= scales[column];
  }
  return values;
}
