import { multiply, type Rows } from './reference.js';

/** The β-divergence with its weights and penalties, from the textbook's formulas. NaN is missing. */
export function referenceCost(V: Rows, W: Rows, H: Rows, options): number {
  const { loss = 1, weights, l1W = 0, l1H = 0, l2W = 0, l2H = 0 } = options;
  const b = { kl: 1, frobenius: 2, 'itakura-saito': 0 }[loss] ?? loss;
  const entry = (v: number, z: number) => {
    if (b === 0) return v / z - Math.log(v / z) - 1;
    if (b === 1) return (v && v * Math.log(v / z)) - v + z;
    return (v ** b + (b - 1) * z ** b - (v && b * v * z ** (b - 1))) / (b * (b - 1));
  };
  const Z = multiply(W, H);
  let cost = 0;
  V.forEach((row, n) =>
    row.forEach((v, t) => {
      const weight = Number.isNaN(v) ? 0 : (weights?.[n][t] ?? 1);
      if (weight > 0) cost += weight * entry(v, Z[n][t]);
    }),
  );
  for (const x of W.flat()) cost += l1W * x + (l2W * x * x) / 2;
  for (const x of H.flat()) cost += l1H * x + (l2H * x * x) / 2;
  return cost;
}
