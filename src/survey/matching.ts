import { dot, sum } from '../util/numbers.js';
import { shareThread } from '../util/yield.js';
import { assignRows } from './assignment.js';
import type { Component } from './components.js';

const MAX_ROUNDS = 10;

export interface Matching {
  /** Each restart's components, ordered so that those at one place correspond. */
  restarts: Component[][];
  /** The mean silhouette, by cosine distance, of the components at each place. */
  stability: number[];
}

/**
 * Matches the components of all restarts one to one: first to those of restart `reference`, then
 * to the means of the groups so formed, until the groups stop changing.
 */
export async function matchComponents(given: Component[][], reference: number): Promise<Matching> {
  const restarts = [...given];
  let centres = meanDirections([restarts[reference]]);
  for (let round = 0, changed = true; changed && round < MAX_ROUNDS; round++) {
    changed = round === 0;
    for (const [i, components] of restarts.entries()) {
      const costs = components.map((component) => cosines(component, centres).map((c) => 1 - c));
      const rows = assignRows(costs);
      restarts[i] = rows.map((row) => components[row]);
      changed ||= rows.some((row, place) => row !== place);
      await shareThread();
    }
    centres = meanDirections(restarts);
  }
  const scores = restarts.map((components) =>
    components.map((component, r) => silhouette(component, r, centres, restarts.length)),
  );
  const stability = centres.map((_, r) => sum(scores.map((row) => row[r])) / restarts.length);
  return { restarts, stability };
}

/** The mean unit vector of each group. A unit vector times it is its mean cosine with the group. */
function meanDirections(restarts: Component[][]): Float64Array[] {
  return restarts[0].map((first, r) => {
    const centre = new Float64Array(first.part.length);
    for (const { [r]: component } of restarts) {
      const { part } = component;
      const weight = component.toUnit / restarts.length;
      for (let n = 0; n < centre.length; n++) centre[n] += weight * part[n];
    }
    return centre;
  });
}

function cosines({ part, toUnit }: Component, centres: Float64Array[]): number[] {
  return centres.map((centre) => toUnit * dot(part, centre));
}

/**
 * Non-negative vectors are alike by nature, so a high cosine between restarts shows little. The
 * silhouette asks whether a component is nearer to its own group than to the next one.
 */
function silhouette(component: Component, group: number, centres: Float64Array[], size: number) {
  if (component.toUnit === 0) return 0;
  const means = cosines(component, centres);
  const own = Math.max(1 - (means[group] * size - 1) / (size - 1), 0);
  const next = Math.max(1 - Math.max(0, ...means.filter((_, r) => r !== group)), 0);
  // Below this, distances are rounding: the groups are copies of one another.
  return (next - own) / Math.max(own, next, 1e-6);
}
