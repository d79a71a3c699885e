/** Lines `start` up to `end`. */
export type Bin = [start: number, end: number];

/** Splits a run of lines into at most `most` runs of nearly equal length. */
export function splitEvenly([start, end]: Bin, most: number): Bin[] {
  const count = Math.min(end - start, most);
  const edge = (k: number) => start + Math.floor((k * (end - start)) / count);
  return Array.from({ length: count }, (_, k) => [edge(k), edge(k + 1)]);
}

/** At most `most` of the numbers below `count`. */
export function evenlySpaced(count: number, most: number): number[] {
  return splitEvenly([0, count], most).map(([start]) => start);
}

/** The mean of a block of cells, leaving out NaN. */
export function blockMean(at: (row: number, column: number) => number, rows: Bin, columns: Bin) {
  let [sum, count] = [0, 0];
  for (let row = rows[0]; row < rows[1]; row++) {
    for (let column = columns[0]; column < columns[1]; column++) {
      const value = at(row, column);
      if (Number.isNaN(value)) continue;
      sum += value;
      count++;
    }
  }
  return sum / count;
}

export function binName(names: readonly string[], [start, end]: Bin): string {
  return end - start === 1 ? names[start] : `${names[start]} … ${names[end - 1]}`;
}
