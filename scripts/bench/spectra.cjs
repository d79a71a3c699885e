// Planted spectra whose parts overlap, and their best codes in float64. The tests use these too.
// Nothing here is shared with the package.

const list = (length, entry) => Array.from({ length }, (_, k) => entry(k));
const dot = (a, b) => a.reduce((total, value, k) => total + value * b[k], 0);

function generator(seed) {
  let state = 1 + ((seed * 2654435761) % 2147483646);
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
  uniform.normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return uniform;
}

/**
 * `rank` bands of height 1 on a `baseline`, each `width` times as wide as they are apart, and
 * `samples` mixes of them whose codes sum to 1. A quarter of the codes are 0.
 */
function plantSpectra({ seed, rank, baseline, width, noise = 0, features = 200, samples = 8 }) {
  const random = generator(seed);
  const gap = features / (rank + 1);
  const centres = list(rank, (r) => gap * (r + 0.8 + 0.4 * random()));
  const band = (n, centre) => Math.exp(-(((n - centre) / (width * gap)) ** 2));
  const W = list(features, (n) => centres.map((at) => Math.fround(baseline + 1e-3 + band(n, at))));
  const codes = list(samples, () => {
    const code = list(rank, (r) => (random() < 0.25 ? 0 : -Math.log(random())) + (r ? 0 : 0.01));
    return code.map(
      (value) =>
        value /
        dot(
          code,
          code.map(() => 1),
        ),
    );
  });
  const mean = baseline + width / rank;
  const X = codes.map((code) =>
    W.map((row) => {
      const z = dot(row, code);
      return Math.fround(Math.max(z + noise * Math.sqrt(z / mean) * random.normal(), z / 10));
    }),
  );
  return { W, X, components: list(rank, (r) => W.map((row) => row[r])) };
}

/** Solves A·x = b by elimination, for a positive definite A. */
function solve(A, b) {
  const rows = A.map((row, i) => [...row, b[i]]);
  rows.forEach((pivot, i) =>
    rows.forEach((row, j) => {
      const factor = j === i ? 0 : row[i] / pivot[i];
      pivot.forEach((value, k) => (row[k] -= factor * value));
    }),
  );
  return rows.map((row, i) => row.at(-1) / row[i]);
}

/** The least ½ d·Ad − g·d over h + d ≥ 0, as h + d, by Lawson and Hanson's active set. */
function boundedStep(A, g, h) {
  const x = [...h];
  const isFree = h.map((value) => value > 0);
  const descent = () =>
    g.map(
      (value, r) =>
        value -
        dot(
          A[r],
          x.map((each, s) => each - h[s]),
        ),
    );
  for (let turn = 0; turn < 20 * h.length; turn++) {
    const free = [...h.keys()].filter((r) => isFree[r]);
    const slopes = descent();
    const step = solve(
      free.map((r) => free.map((s) => A[r][s])),
      free.map((r) => slopes[r]),
    );
    const rooms = free.map((r, k) => (step[k] < 0 ? -x[r] / step[k] : Infinity));
    const length = Math.min(1, ...rooms);
    free.forEach((r, k) => {
      isFree[r] = rooms[k] > length;
      x[r] = isFree[r] ? x[r] + length * step[k] : 0;
    });
    if (length < 1) continue;
    const rises = descent().map((value, r) => (isFree[r] ? 0 : value / A[r][r]));
    if (Math.max(...rises) < 1e-15 * Math.max(...x)) break;
    isFree[rises.indexOf(Math.max(...rises))] = true;
  }
  return x;
}

/** The code of least β-divergence from `v`, for β from 1 to 2, by Newton's method. */
function exactCode(W, v, beta, weights = v.map(() => 1)) {
  const model = (h) => W.map((row) => dot(row, h));
  const rank = W[0].length;
  const slopes = (z) => z.map((each, n) => weights[n] * each ** (beta - 2) * (v[n] - each));
  const descent = (z) =>
    list(rank, (r) =>
      dot(
        slopes(z),
        W.map((row) => row[r]),
      ),
    );
  let h = list(rank, () => 1 / rank);
  for (let turn = 0; turn < 100; turn++) {
    const z = model(h);
    const curves = z.map(
      (each, n) => weights[n] * each ** (beta - 2) * (beta - 1 + ((2 - beta) * v[n]) / each),
    );
    const A = list(rank, (r) =>
      list(rank, (s) =>
        dot(
          curves,
          W.map((row) => row[r] * row[s]),
        ),
      ),
    );
    const move = boundedStep(A, descent(z), h).map((value, r) => value - h[r]);
    const size = Math.max(...move.map(Math.abs));
    if (size < 1e-6) return h;
    // The step is shortened until the cost still falls at its end, so it fell all the way.
    const at = (length) => h.map((value, r) => value + length * move[r]);
    let length = beta === 2 ? 1 : 0.99;
    while (beta < 2 && length > 1e-9 && !(dot(descent(model(at(length))), move) >= 0))
      length *= 0.7;
    h = at(length);
  }
  throw new Error('The exact solver did not converge.');
}

module.exports = { generator, plantSpectra, exactCode };
