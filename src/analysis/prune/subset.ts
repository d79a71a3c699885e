// One sample's best code from a few components. The search compares hundreds of such subsets to
// within a fraction of a nat, which takes float64 and more fits than an engine could set up.
import { cholesky } from '../../util/cholesky.js';
import { sum } from '../../util/numbers.js';

/**
 * A sample as the cost sees it: with z = parts·h, Σ prices·h − Σ counts·log z, plus a constant. The
 * negative binomial adds Σ (counts + weights/φ) log(1 + φz), in place of the prices of the parts.
 */
export interface Sample {
  /** Its entries, times their weights. Under KL, zeros are left out. */
  counts: Float64Array;
  /** Each component's values at those entries. */
  parts: Float64Array[];
  /** What a unit of each component adds to the cost. */
  prices: Float64Array;
  noise?: { phi: number; weights: Float64Array };
}

export interface Subset {
  members: number[];
  /** Above 0 for each member. */
  amounts: number[];
  /** Infinite if the members leave an entry unexplained. */
  cost: number;
}

const MOST_STEPS = 100;
const MOST_HALVINGS = 30;
/** In nats. */
const ACCURACY = 1e-3;
/** Keeps Newton's system solvable when members are copies, or outnumber the entries. */
const RIDGE = 1e-9;

/** Newton's method from `amounts`. A member whose amount reaches 0 leaves. */
export function fitSubset(sample: Sample, members: number[], amounts: number[]): Subset {
  let current = evaluate(sample, members, amounts);
  for (let step = 0; step < MOST_STEPS && current.cost < Infinity; step++) {
    const { members, amounts, cost } = current;
    const { direction, promise } = newtonStep(sample, current);
    const room = amounts.map((amount, k) => (direction[k] < 0 ? -amount / direction[k] : Infinity));
    let length = Math.min(1, ...room);
    if (promise < ACCURACY && length === 1) break;
    for (let halvings = 0; ; halvings++, length /= 2) {
      if (halvings === MOST_HALVINGS) return current;
      const stays = (_: number, k: number) => room[k] > length;
      const moved = amounts.map((amount, k) => amount + length * direction[k]);
      const next = evaluate(sample, members.filter(stays), moved.filter(stays));
      if (!(next.cost <= cost)) continue;
      current = next;
      break;
    }
  }
  return current;
}

/** The best code from all the components, by letting them join `start`. */
export function fitAll(sample: Sample, start: Pick<Subset, 'members' | 'amounts'>): Subset {
  let current = fitSubset(sample, start.members, start.amounts);
  if (current.cost === Infinity) {
    const all = [...sample.parts.keys()];
    current = fitSubset(
      sample,
      all,
      all.map(() => sum(sample.counts) / all.length),
    );
  }
  while (current.cost < Infinity) {
    const amounts = entryAmounts(sample, current, ACCURACY);
    const joining = [...amounts.keys()].filter((r) => amounts[r] > 0);
    if (joining.length === 0) break;
    const next = fitSubset(
      sample,
      [...current.members, ...joining],
      [...current.amounts, ...joining.map((r) => amounts[r] / joining.length)],
    );
    if (!(next.cost < current.cost - ACCURACY / 2)) break;
    current = next;
  }
  return current;
}

/** The amount with which each component would join `subset` in one Newton step; 0 if that gains too little. */
export function entryAmounts(
  sample: Sample,
  { members, amounts }: Subset,
  leastGain = 0,
): number[] {
  const { parts, prices } = sample;
  const { neg, curvature } = derivatives(sample, modelOf(sample, members, amounts));
  return parts.map((part, r) => {
    if (members.includes(r)) return 0;
    let descent = -prices[r];
    let curve = 0;
    for (let n = 0; n < part.length; n++) {
      descent += neg[n] * part[n];
      curve += curvature[n] * part[n] * part[n];
    }
    return descent > 0 && descent ** 2 > 2 * leastGain * curve ? descent / curve : 0;
  });
}

/** z at each of the sample's entries. */
export function modelOf({ counts, parts }: Sample, members: number[], amounts: number[]) {
  const fitted = new Array<number>(counts.length).fill(0);
  members.forEach((r, k) => {
    const [part, amount] = [parts[r], amounts[k]];
    for (let n = 0; n < counts.length; n++) fitted[n] += part[n] * amount;
  });
  return fitted;
}

function evaluate(sample: Sample, members: number[], amounts: number[]) {
  const { counts, prices, noise } = sample;
  const fitted = modelOf(sample, members, amounts);
  let cost = members.reduce((total, r, k) => total + prices[r] * amounts[k], 0);
  for (let n = 0; n < counts.length; n++) {
    if (counts[n] > 0) cost -= counts[n] * Math.log(fitted[n]);
    if (noise)
      cost += (counts[n] + noise.weights[n] / noise.phi) * Math.log1p(noise.phi * fitted[n]);
  }
  return { members, amounts, cost, fitted };
}

/** In z, how fast the cost of each entry falls, and its curvature, which is kept from going negative. */
function derivatives({ counts, noise }: Sample, fitted: number[]) {
  const [neg, curvature] = [fitted.slice(), fitted.slice()];
  for (let n = 0; n < counts.length; n++) {
    neg[n] = counts[n] && counts[n] / fitted[n];
    curvature[n] = counts[n] && neg[n] / fitted[n];
    if (!noise) continue;
    const damping = 1 / (1 + noise.phi * fitted[n]);
    const pos = (noise.phi * counts[n] + noise.weights[n]) * damping;
    neg[n] -= pos;
    curvature[n] = Math.max(curvature[n] - pos * noise.phi * damping, (curvature[n] * damping) / 2);
  }
  return { neg, curvature };
}

/** The step, and the gain that the quadratic model promises for it. */
function newtonStep(sample: Sample, { members, fitted }: ReturnType<typeof evaluate>) {
  const { parts, prices } = sample;
  const { neg, curvature } = derivatives(sample, fitted);
  const descent: number[] = [];
  const weighted = fitted.slice();
  const hessian = members.map((r, k) => {
    const part = parts[r];
    let total = 0;
    for (let n = 0; n < part.length; n++) {
      total += neg[n] * part[n];
      weighted[n] = curvature[n] * part[n];
    }
    descent.push(total - prices[r]);
    const row = members.slice(0, k + 1).map((s) => {
      const other = parts[s];
      let entry = 0;
      for (let n = 0; n < other.length; n++) entry += weighted[n] * other[n];
      return entry;
    });
    row[k] = row[k] * (1 + RIDGE) || RIDGE;
    return row;
  });
  const direction = cholesky(hessian)(descent);
  return { direction, promise: direction.reduce((gain, d, k) => gain + (d * descent[k]) / 2, 0) };
}
