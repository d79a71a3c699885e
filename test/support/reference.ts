// A naive float64 statement of the maths in docs/algorithms.md, written for reading.

export type Rows = number[][];

export const table = (rows: number, columns: number, entry: (i: number, j: number) => number) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));

export const transpose = (A: Rows): Rows => table(A[0].length, A.length, (i, j) => A[j][i]);
export const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);
export const dot = (a: number[], b: number[]) => total(a.map((value, i) => value * b[i]));

export function multiply(A: Rows, B: Rows): Rows {
  const columns = transpose(B);
  return A.map((row) => columns.map((column) => dot(row, column)));
}

export interface Terms {
  loss?: string | number;
  l1W?: number;
  l1H?: number;
  l2W?: number;
  l2H?: number;
  weights?: Rows;
}

export const betaOf = ({ loss = 1 }: Terms): number =>
  ({ kl: 1, frobenius: 2, 'itakura-saito': 0 })[loss] ?? loss;

/** One column v ≈ Wh with weights m and its penalties. A row is a column of the transposed problem. */
export interface Column {
  v: number[];
  m: number[];
  W: Rows;
  beta: number;
  l1: number;
  l2: number;
}

/** The problems that a half-step solves: for H with `other` = W, and for W with `other` = Hᵀ. */
export function columnsOf(side: 'W' | 'H', V: Rows, other: Rows, terms: Terms): Column[] {
  const M = V.map((row, n) =>
    row.map((v, t) => (Number.isNaN(v) ? 0 : (terms.weights?.[n][t] ?? 1))),
  );
  const [vs, ms] = side === 'H' ? [transpose(V), transpose(M)] : [V, M];
  const [l1, l2] = [terms[`l1${side}`] ?? 0, terms[`l2${side}`] ?? 0];
  return vs.map((v, t) => ({ v, m: ms[t], W: other, beta: betaOf(terms), l1, l2 }));
}

function divergence(v: number, z: number, b: number) {
  if (b === 0) return v / z - Math.log(v / z) - 1;
  if (b === 1) return (v && v * Math.log(v / z)) - v + z;
  return (v ** b + (b - 1) * z ** b - (v && b * v * z ** (b - 1))) / (b * (b - 1));
}

const penalty = (values: number[], l1 = 0, l2 = 0) =>
  l1 * total(values) + (l2 * dot(values, values)) / 2;

export const columnCost = ({ v, m, W, beta, l1, l2 }: Column, h: number[]) =>
  total(W.map((row, n) => m[n] && m[n] * divergence(v[n], dot(row, h), beta))) + penalty(h, l1, l2);

export function cost(V: Rows, W: Rows, H: Rows, terms: Terms = {}) {
  const hs = transpose(H);
  const costs = columnsOf('H', V, W, terms).map((column, t) => columnCost(column, hs[t]));
  return total(costs) + penalty(W.flat(), terms.l1W, terms.l2W);
}

/** The gradient at h is s − p, or −s·A, and the curvature is c. `push` is s without the penalties. */
export function slopes({ v, m, W, beta, l1, l2 }: Column, h: number[]) {
  const z = W.map((row) => Math.max(dot(row, h), 1e-100));
  const sums = (power: number, term: (n: number) => number) =>
    h.map((_, r) => total(W.map((row, n) => m[n] && m[n] * row[r] ** power * term(n))));
  const p = sums(1, (n) => v[n] * z[n] ** (beta - 2));
  const push = sums(1, (n) => z[n] ** (beta - 1));
  const s = push.map((value, r) => value + l1 + l2 * h[r]);
  const c = sums(2, (n) => (beta === 1 ? v[n] / z[n] ** 2 : z[n] ** (beta - 2))).map((x) => x + l2);
  return { p, push, s, c, A: s.map((value, r) => (value ? p[r] / value - 1 : -1)) };
}

/** The power of the multiplicative update that never raises the cost. */
export const safePower = ({ beta, l2 }: Pick<Column, 'beta' | 'l2'>) =>
  l2 ? 1 / (3 - beta) : beta < 1 ? 1 / (2 - beta) : 1;

function muStep(column: Column, h: number[]) {
  const { A } = slopes(column, h);
  const step = (power: number) => h.map((value, r) => value * (1 + A[r]) ** power);
  const usual = step(safePower({ ...column, l2: 0 }));
  const rises = column.l2 && columnCost(column, usual) > columnCost(column, h);
  return rises ? step(safePower(column)) : usual;
}

/** For KL without L2. */
function dnaStep(column: Column, h: number[]) {
  const { p, s, c, A } = slopes(column, h);
  const [mu, mass] = [muStep(column, h), dot(p, h)];
  if (mass === 0) return mu;
  const B = c.map((value, r) => value / s[r]);
  const stepped = h.map((value, r) =>
    A[r] < 0
      ? value * Math.max((value * B[r]) / (value * B[r] - A[r]), 0.01)
      : value + Math.min(A[r] / B[r], 4 * value),
  );
  const dna = stepped.map((value) => (value * mass) / dot(s, stepped));
  return columnCost(column, dna) < columnCost(column, mu) ? dna : mu;
}

export function iteration(solver: 'mu' | 'dna', V: Rows, W: Rows, H: Rows, terms: Terms = {}) {
  const step = solver === 'mu' ? muStep : dnaStep;
  const before = transpose(H);
  const Ht = columnsOf('H', V, W, terms).map((column, t) => step(column, before[t]));
  return { W: columnsOf('W', V, Ht, terms).map((row, n) => step(row, W[n])), H: transpose(Ht) };
}

/** The size of the terms that make up the cost: Σ v^β, which under KL is the data's mass. */
export const bulk = (V: Rows, terms: Terms = {}) =>
  total(V.flat().map((v) => (v > 0 ? v ** betaOf(terms) : 0)));

/**
 * How far the factors are from the KKT conditions: the steepest relative descent open to any
 * entry, and the share of the data's bulk that sits on entries whose gradient is not zero.
 */
export function kktViolation(V: Rows, W: Rows, H: Rows, terms: Terms = {}) {
  const Ht = transpose(H);
  const measure = (columns: Column[], own: Rows) => {
    const all = columns.map((column, t) => slopes(column, own[t]));
    const slack = all.flatMap(({ A, push }, t) =>
      A.map((a, r) => Math.abs(a) * own[t][r] * push[r]),
    );
    return { descent: Math.max(...all.flatMap(({ A }) => A)), slack: total(slack) };
  };
  const forH = measure(columnsOf('H', V, W, terms), Ht);
  const forW = measure(columnsOf('W', V, Ht, terms), W);
  return {
    descent: Math.max(forH.descent, forW.descent),
    slackness: Math.max(forH.slack, forW.slack) / bulk(V, terms),
  };
}
