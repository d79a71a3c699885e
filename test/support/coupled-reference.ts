// The default solver of docs/algorithms.md in float64, a column at a time. It shares no code and no
// constant with the package, and leaves out the floors.
import {
  betaOf,
  columnCost,
  columnsOf,
  dot,
  safePower,
  slopes,
  table,
  total,
  transpose,
  type Column,
  type Rows,
  type Terms,
} from './reference.js';

/** The components that keep their values. */
type Fixed = { W?: number[]; H?: number[] };

/**
 * Nearly minimises ½xᵀCx − bᵀx over x ≥ `lowest`, by projected heavy-ball steps.
 * Entries that are not `free` stay 0.
 */
function heavyBall(C: Rows, b: number[], lowest: number[], free: boolean[]): number[] {
  const rates = C.map((row, r) => (free[r] ? 3.2 / total(row) : 0));
  const first = b.map((value, r) => (rates[r] * value) / 2);
  let [previous, x] = [b.map(() => 0), first.map((value, r) => Math.max(value, lowest[r]))];
  for (let step = 1; step < 14; step++) {
    const next = x.map((value, r) => {
      const moved = value + rates[r] * (b[r] - dot(C[r], x)) + 0.7 * (value - previous[r]);
      return first[r] < lowest[r] ? lowest[r] : Math.max(moved, lowest[r]);
    });
    [previous, x] = [x, next];
  }
  return x;
}

/** Conjugate gradients from `start`, on the entries off their bound. A step ends at a bound. */
function conjugateGradients(
  C: Rows,
  b: number[],
  lowest: number[],
  free: boolean[],
  start: number[],
  steps: number,
) {
  const x = [...start];
  const residual = () => b.map((value, r) => value - dot(C[r], x));
  const moves = residual().map((value, r) => free[r] && (x[r] > lowest[r] || value > 0));
  let [p, last] = [x.map(() => 0), Infinity];
  for (let step = 0; step < steps; step++) {
    const g = residual().map((value, r) => (moves[r] ? value : 0));
    if (dot(g, g) <= 1e-12 * dot(b, b)) break;
    p = g.map((value, r) => value + (dot(g, g) / last) * p[r]);
    const whole =
      dot(g, g) /
      dot(
        p,
        C.map((row) => dot(row, p)),
      );
    const rooms = p.map((value, r) => (value < 0 ? (lowest[r] - x[r]) / value : Infinity));
    const length = Math.min(whole, ...rooms);
    p.forEach((value, r) => {
      x[r] += length * value;
      moves[r] &&= rooms[r] > length;
    });
    last = length < whole ? Infinity : dot(g, g);
  }
  return x;
}

/** C, from the Hessian of a column of average size, without weights. `hs` are all the columns' h. */
function correlations({ W, beta, l2 }: Column, hs: Rows): Rows {
  const mean = transpose(hs).map((values) => total(values) / hs.length);
  const sizes = W.map((row) => dot(row, mean));
  const K = table(
    mean.length,
    mean.length,
    (r, q) =>
      total(W.map((row, n) => sizes[n] && row[r] * row[q] * sizes[n] ** (beta - 2))) +
      (r === q ? l2 : 0),
  );
  return K.map((row, r) => row.map((value, q) => value / Math.sqrt(K[r][r] * K[q][q])));
}

function columnStep(
  column: Column,
  h: number[],
  C: Rows,
  omega: number,
  free: boolean[],
  steps: number,
) {
  const { p, s, c, A } = slopes(column, h);
  const isKl = column.beta === 1;
  const overFree = (term: (r: number) => number) => total(h.map((_, r) => (free[r] ? term(r) : 0)));
  const whereFree = (entry: (r: number) => number) => h.map((old, r) => (free[r] ? entry(r) : old));

  const S = c.map(
    (value, r) => Math.sqrt(value) / (isKl ? Math.min(Math.max(1 + A[r], 0.5), 2) : 1),
  );
  const b = S.map((root, r) => (omega * s[r] * A[r]) / root);
  const lowest = S.map((root, r) => -0.78 * h[r] * root);
  const x = conjugateGradients(C, b, lowest, free, heavyBall(C, b, lowest, free), steps);
  const newton = whereFree((r) => h[r] + x[r] / S[r]);
  const scale =
    isKl && !column.l2 ? overFree((r) => h[r] * p[r]) / overFree((r) => newton[r] * s[r]) : 1;

  const power = safePower(column);
  const whole = whereFree((r) => scale * newton[r]);
  const half = whereFree((r) => (h[r] + whole[r]) / 2);
  const certain = power * overFree((r) => (s[r] * h[r] * A[r] ** 2) / (2 + (2 * A[r]) / 3));
  const bar = columnCost(column, h) - certain / 4;
  if (columnCost(column, whole) <= bar) return { next: whole, taken: 'whole' };
  if (columnCost(column, half) <= bar) return { next: half, taken: 'half' };
  return { next: whereFree((r) => h[r] * (1 + A[r]) ** power), taken: 'mu' };
}

/** The k at which the penalties of k·w and h/k are least in sum, by bisection. */
function bestTrade(w: number[], h: number[], { l1W = 0, l1H = 0, l2W = 0, l2H = 0 }: Terms) {
  if (!(l1W + l2W > 0 && l1H + l2H > 0)) return 1;
  let [low, high] = [1e-30, 1e30];
  for (let round = 0; round < 70; round++) {
    const k = Math.sqrt(low * high);
    const rising = l1W * total(w) * k + l2W * dot(w, w) * k ** 2;
    const falling = (l1H * total(h)) / k + (l2H * dot(h, h)) / k ** 2;
    [low, high] = rising > falling ? [low, k] : [k, high];
  }
  return low;
}

/** One iteration. `taken` says which step each column and row took: 'whole', 'half' or 'mu'. */
export function coupledIteration(
  V: Rows,
  W: Rows,
  H: Rows,
  terms: Terms & { fixed?: Fixed } = {},
  conjugateSteps = 0,
) {
  const isFree = (side: 'W' | 'H') => H.map((_, r) => !terms.fixed?.[side]?.includes(r));
  const free = { W: isFree('W'), H: isFree('H') };
  const bothMove = free.W.includes(true) && free.H.includes(true);
  const omega = bothMove ? 1.5 + 0.2 * Math.max(betaOf(terms) - 1, 0) : 1;

  const trades = transpose(W).map((w, r) =>
    free.W[r] && free.H[r] ? bestTrade(w, H[r], terms) : 1,
  );
  const lines = {
    W: W.map((row) => row.map((value, r) => value * trades[r])),
    H: transpose(H).map((h) => h.map((value, r) => value / trades[r])),
  };
  const taken: string[] = [];
  for (const [side, other] of [
    ['H', 'W'],
    ['W', 'H'],
  ] as const) {
    if (!free[side].includes(true)) continue;
    const columns = columnsOf(side, V, lines[other], terms);
    const C = correlations(columns[0], lines[side]);
    const steps = columns.map((column, t) =>
      columnStep(column, lines[side][t], C, omega, free[side], conjugateSteps),
    );
    lines[side] = steps.map(({ next }) => next);
    taken.push(...steps.map((step) => step.taken));
  }
  return { W: lines.W, H: transpose(lines.H), taken };
}
