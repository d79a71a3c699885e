import { dot, total, transpose, type Rows } from '../support/reference.js';

/** The best code of v in W (features × rank), in float64, by Newton steps on one entry at a time. */
export function bestCode(v: number[], W: Rows, l1 = 0, start?: number[], sweeps = 300): number[] {
  const parts = transpose(W);
  const h = start?.slice() ?? parts.map((w) => total(v) / total(w) / parts.length);
  const z = W.map((row) => dot(row, h));
  const present = v.flatMap((value, n) => (value > 0 ? [n] : []));
  const linear = parts.map((w) => total(w) + l1);
  for (let sweep = 0; sweep < sweeps; sweep++) {
    parts.forEach((w, r) => {
      let [slope, curvature] = [linear[r], 0];
      for (const n of present) {
        slope -= (w[n] * v[n]) / z[n];
        curvature += v[n] * (w[n] / z[n]) ** 2;
      }
      const step = Math.max(-slope / curvature, -0.5 * h[r]);
      h[r] += step;
      for (const n of present) z[n] += step * w[n];
    });
  }
  return h;
}

/** `bestCode` under any β-divergence and both penalties, by majorizing steps and then Newton's. */
export function bestCodeUnder({ beta, l1H = 0, l2H = 0 }, v: number[], W: Rows, start?: number[]) {
  const parts = transpose(W);
  const h = start?.slice() ?? parts.map((w) => total(v) / total(w) / parts.length);
  const z = W.map((row) => dot(row, h));
  // Jest's globals are slow to look up.
  const { max } = Math;
  for (let sweep = start ? 180 : 0; sweep < 260; sweep++) {
    parts.forEach((w, r) => {
      let [pull, push, curvature] = [0, l1H + l2H * h[r], l2H];
      for (let n = 0; n < v.length; n++) {
        const weight = w[n] * z[n] ** (beta - 2);
        pull += weight * v[n];
        push += weight * z[n];
        curvature += weight * w[n] * max(beta - 1 + ((2 - beta) * v[n]) / z[n], 0);
      }
      const safe = h[r] * ((pull / push) ** (1 / 3) - 1);
      const step = sweep < 20 ? safe : max((pull - push) / curvature, -0.5 * h[r]);
      h[r] += step;
      w.forEach((part, n) => (z[n] += step * part));
    });
  }
  return h;
}

/** Central differences of f at the positive entries of `at`, and 0 at the rest. */
export function differences(at: Rows, f: (rows: Rows) => number, share = 1e-5): Rows {
  return at.map((row, i) =>
    row.map((value, j) => {
      const moved = (by: number) => f(at.with(i, row.with(j, value * (1 + by))));
      return value > 0 ? (moved(share) - moved(-share)) / (2 * share * value) : 0;
    }),
  );
}

export function cosine(a: Rows, b: Rows): number {
  const [x, y] = [a.flat(), b.flat()];
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
}
