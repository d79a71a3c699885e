import { dot, total, transpose, type Rows, type Terms } from './reference.js';

/** MU for each row of `own`, in place. `data` and `weights` have a row for each of its rows. */
function halfStep(data: Rows, weights: Rows, own: Rows, other: Rows, l1: number, fixed: number[]) {
  own.forEach((line, i) => {
    const [pull, price] = [line.map(() => 0), line.map(() => l1)];
    other.forEach((part, j) => {
      const weight = weights[i][j];
      const q = weight && data[i][j] && (weight * data[i][j]) / dot(line, part);
      for (let r = 0; r < line.length; r++) {
        pull[r] += q * part[r];
        price[r] += weight * part[r];
      }
    });
    for (let r = 0; r < line.length; r++) {
      if (!fixed.includes(r)) line[r] = Math.max((line[r] * pull[r]) / (price[r] || 1), 1e-16);
    }
  });
}

/** Goes on from W and H in float64, with their small entries raised so that they can move. */
export function longFit(V: Rows, W: Rows, H: Rows, terms: Terms, fixed: number[], steps: number) {
  const weights = V.map((row, n) =>
    row.map((v, t) => (Number.isNaN(v) ? 0 : (terms.weights?.[n][t] ?? 1))),
  );
  const raised = (lines: Rows, kept: number[]) => {
    const floors = transpose(lines).map((all) => (1e-3 * total(all)) / lines.length || 1e-9);
    return lines.map((line) => line.map((x, r) => (kept.includes(r) ? x : Math.max(x, floors[r]))));
  };
  const [parts, codes] = [raised(W, fixed), raised(transpose(H), [])];
  const [samples, sampleWeights] = [transpose(V), transpose(weights)];
  for (let step = 0; step < steps; step++) {
    halfStep(samples, sampleWeights, codes, parts, terms.l1H ?? 0, []);
    halfStep(V, weights, parts, codes, terms.l1W ?? 0, fixed);
  }
  return { W: parts, H: transpose(codes) };
}
