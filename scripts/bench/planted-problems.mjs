// Count matrices whose means have a known rank, for planted-ranks.mjs.
import { createRandom } from '../../dist/esm/util/random.js';

const table = (rows, columns, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));

function distributions(seed) {
  const random = createRandom(seed);
  const between = (low, high) => low * (high / low) ** random();
  const whole = (low, high) => low + Math.floor(random() * (high - low + 1));
  const normal = () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  const poisson = (mean) => {
    if (mean > 200) return Math.round(mean + Math.sqrt(mean) * normal());
    let count = 0;
    for (let time = -Math.log(random()); time < mean; time -= Math.log(random())) count++;
    return count;
  };
  /** Of mean 1, for a whole `shape`. */
  const gamma = (shape) => {
    let total = 0;
    for (let k = 0; k < shape; k++) total -= Math.log(random());
    return total / shape;
  };
  return { random, between, whole, normal, poisson, gamma };
}

const overdisperse = (plan, { whole }) => (plan.dispersion = whole(4, 20));

function varySizes({ H }, { normal }) {
  const sizes = H[0].map(() => Math.exp(1.2 * normal()));
  for (const row of H) sizes.forEach((size, t) => (row[t] *= size));
}

/** Each kind changes the plan of a plain Poisson problem. A part that one line owns is not counted. */
export const KINDS = {
  Poisson() {},
  Overdispersed: overdisperse,
  'Unequal sizes': varySizes,
  'Unequal and overdispersed'(plan, draw) {
    varySizes(plan, draw);
    overdisperse(plan, draw);
  },
  'A rare part'({ H }, { whole, between }) {
    const carriers = whole(3, 6);
    H[0] = H[0].map((_, t) => (t < carriers ? between(0.4, 1.5) : 0));
  },
  'An odd sample'({ W, H }, { random, between }) {
    for (const row of W) row.push(random() ** 6);
    H.push(H[0].map((_, t) => (t === 0 ? between(10, 100) : 0)));
  },
  'An odd feature'({ W, H }, { random, between }) {
    W.forEach((row, n) => row.push(n === 0 ? between(10, 100) : 0));
    H.push(H[0].map(() => random() ** 6));
  },
  'A wild entry'(plan, { between }) {
    plan.spike = between(30, 1000);
  },
};

/** Gives V and its planted rank. */
export function plantProblem(kind, seed) {
  const draw = distributions(seed);
  const { random, between, whole, poisson, gamma } = draw;
  const [rows, columns, rank] = [whole(40, 100), whole(25, 60), whole(2, 7)];
  const [sparsity, mean] = [whole(3, 6), between(3, 50)];
  const plan = {
    W: table(rows, rank, () => random() ** sparsity),
    H: table(rank, columns, () => random() ** 3),
  };
  KINDS[kind](plan, draw);
  const { W, H, dispersion, spike = 0 } = plan;
  const scale = (4 * (sparsity + 1) * mean) / rank;
  const V = table(rows, columns, (n, t) => {
    const z = scale * W[n].reduce((total, w, r) => total + w * H[r][t], 0);
    return poisson(dispersion ? z * gamma(dispersion) : z);
  });
  V[0][0] += Math.round(spike * mean);
  return { V, rank };
}
