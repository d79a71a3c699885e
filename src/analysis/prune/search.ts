import { entryAmounts, fitSubset, type Sample, type Subset } from './subset.js';

/** A move must gain this many nats, so that rounding cannot make the search go round. */
const LEAST_GAIN = 0.01;

/**
 * Looks for the subset with the least cost plus the `prices` of its members. It drops members one at a
 * time, and when none can go, tries adding one and swapping one for another: of two look-alikes,
 * dropping alone often keeps the wrong one.
 */
export function searchSubsets(sample: Sample, start: Subset, prices: number[]): Subset {
  const score = ({ cost, members }: Subset) =>
    members.reduce((total, r) => total + prices[r], cost);
  const bestOf = (subsets: Subset[], current: Subset) =>
    subsets.reduce((best, next) => (score(next) < score(best) - LEAST_GAIN ? next : best), current);

  for (let current = start; ;) {
    const smaller = removals(sample, current);
    let next = bestOf(smaller, current);
    if (next === current) {
      next = bestOf(
        [current, ...smaller].flatMap((subset) => additions(sample, subset)),
        current,
      );
    }
    if (next === current) return current;
    current = next;
  }
}

function removals(sample: Sample, { members, amounts }: Subset): Subset[] {
  return members.map((_, gone) => {
    const stays = (_: number, k: number) => k !== gone;
    return fitSubset(sample, members.filter(stays), amounts.filter(stays));
  });
}

function additions(sample: Sample, subset: Subset): Subset[] {
  if (subset.cost === Infinity) return [];
  return entryAmounts(sample, subset).flatMap((amount, r) =>
    amount > 0 ? fitSubset(sample, [...subset.members, r], [...subset.amounts, amount]) : [],
  );
}
