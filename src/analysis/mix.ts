import { cholesky } from '../util/cholesky.js';
import { dot, sum } from '../util/numbers.js';

/** A single match needs no mix from this cosine, and a mix must reach the second. */
const [ENOUGH, LEAST] = [0.95, 0.9];
const MOST_MEMBERS = 3;
/** What each further member must add to the cosine. */
const LEAST_GAIN = 0.02;

interface Mix {
  members: number[];
  /** Of the mix's sum. */
  shares: number[];
  cosine: number;
}

/** The few `known` unit vectors whose sum is nearest to one that has these `cosines` with them. */
export function bestMix(
  known: Float32Array[],
  cosines: number[],
  nearest: number,
): Mix | undefined {
  const overlaps: number[][] = [];
  const overlapsOf = (a: number) => (overlaps[a] ??= known.map((it) => dot(known[a], it)));
  function mixOf(members: number[]): Mix {
    const gram = members.map((a, k) => [
      ...members.slice(0, k).map((b) => overlapsOf(b)[a]),
      1 + 1e-9,
    ]);
    const own = members.map((a) => cosines[a]);
    const amounts = cholesky(gram)(own);
    const cosine = amounts.every((it) => it > 0) ? Math.min(Math.sqrt(dot(amounts, own)), 1) : 0;
    return { members, shares: amounts, cosine };
  }
  const extended = (members: number[]) =>
    [...known.keys()]
      .map((a) => mixOf(members.includes(a) ? members : [...members, a]))
      .reduce((best, it) => (it.cosine > best.cosine ? it : best));

  let best = mixOf([nearest]);
  while (best.cosine < ENOUGH && best.members.length < MOST_MEMBERS) {
    let next = extended(best.members);
    // The nearest single one is often a flat one that the mix does better without.
    for (const gone of best.members) {
      const other = extended(next.members.filter((a) => a !== gone));
      if (other.cosine > next.cosine) next = other;
    }
    if (next.cosine < best.cosine + LEAST_GAIN) break;
    best = next;
  }
  if (best.members.length < 2 || best.cosine < LEAST) return undefined;
  const masses = best.members.map((a, k) => best.shares[k] * sum(known[a]));
  return { ...best, shares: masses.map((mass) => mass / sum(masses)) };
}
