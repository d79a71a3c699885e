/**
 * For a square table of costs, the row that each column takes so that their sum is least: the
 * Hungarian method, by shortest augmenting paths. A package for it would not fit the browser's build.
 */
export function assignRows(costs: number[][]): number[] {
  const size = costs.length;
  const [rowPrices, prices] = [new Float64Array(size), new Float64Array(size + 1)];
  // A path starts from a spare column, the last.
  const owners = new Array<number>(size + 1).fill(-1);
  for (let row = 0; row < size; row++) {
    const [slacks, previous] = [new Float64Array(size).fill(Infinity), new Int32Array(size)];
    const reached = new Set<number>();
    let column = size;
    for (owners[size] = row; owners[column] >= 0;) {
      reached.add(column);
      const from = owners[column];
      let next = -1;
      for (let k = 0; k < size; k++) {
        if (reached.has(k)) continue;
        const slack = costs[from][k] - rowPrices[from] - prices[k];
        if (!(slack >= slacks[k])) [slacks[k], previous[k]] = [slack, column];
        if (next < 0 || slacks[k] < slacks[next]) next = k;
      }
      const least = slacks[next];
      for (const k of reached) {
        rowPrices[owners[k]] += least;
        prices[k] -= least;
      }
      slacks.forEach((slack, k) => (slacks[k] = slack - least));
      column = next;
    }
    for (; column < size; column = previous[column]) owners[column] = owners[previous[column]];
  }
  return owners.slice(0, size);
}
