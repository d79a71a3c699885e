// One sample's best code from a few components. The search compares hundreds of such subsets to
// within a fraction of a nat, which takes float64 and more fits than an engine could set up.
import { cholesky } from '../../util/cholesky.js';

/** A sample as the cost sees it: Σ prices·h − Σ counts·log(parts·h), plus a constant. */
export interface Sample {
  /** Its non-zero entries, times their weights. */
  counts: Float64Array;
  /** Each component's values at those entries. */
  parts: Float64Array[];
  /** What a unit of each component adds to the cost. */
  prices: Float64Array;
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

/** The amount with which each component would join `subset` in one Newton step; 0 if it would not. */
export function entryAmounts(sample: Sample, { members, amounts }: Subset): number[] {
  const { counts, parts, prices } = sample;
  const { fitted } = evaluate(sample, members, amounts);
  return parts.map((part, r) => {
    if (members.includes(r)) return 0;
    let neg = 0;
    let curvature = 0;
    for (let n = 0; n < counts.length; n++) {
      const ratio = part[n] / fitted[n];
      neg += counts[n] * ratio;
      curvature += counts[n] * ratio * ratio;
    }
    return neg > prices[r] ? (neg - prices[r]) / curvature : 0;
  });
}

function evaluate({ counts, parts, prices }: Sample, members: number[], amounts: number[]) {
  const fitted = new Array<number>(counts.length).fill(0);
  let cost = 0;
  members.forEach((r, k) => {
    const [part, amount] = [parts[r], amounts[k]];
    for (let n = 0; n < counts.length; n++) fitted[n] += part[n] * amount;
    cost += prices[r] * amount;
  });
  for (let n = 0; n < counts.length; n++) cost -= counts[n] * Math.log(fitted[n]);
  return { members, amounts, cost, fitted };
}

/** The step, and the gain that the quadratic model promises for it. */
function newtonStep(
  { counts, parts, prices }: Sample,
  { members, fitted }: ReturnType<typeof evaluate>,
) {
  const descent: number[] = [];
  const weighted = fitted.slice();
  const hessian = members.map((r, k) => {
    const part = parts[r];
    let neg = 0;
    for (let n = 0; n < counts.length; n++) {
      const term = (counts[n] * part[n]) / fitted[n];
      neg += term;
      weighted[n] = term / fitted[n];
    }
    descent.push(neg - prices[r]);
    const row = members.slice(0, k + 1).map((s) => {
      const other = parts[s];
      let entry = 0;
      for (let n = 0; n < counts.length; n++) entry += weighted[n] * other[n];
      return entry;
    });
    row[k] = row[k] * (1 + RIDGE) || RIDGE;
    return row;
  });
  const direction = cholesky(hessian)(descent);
  return { direction, promise: direction.reduce((gain, d, k) => gain + (d * descent[k]) / 2, 0) };
}
