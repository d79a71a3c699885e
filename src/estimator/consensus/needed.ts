// Which components of a fit the counts need: docs/algorithms.md#consensus.
import { measureFit } from '../../analysis/quality.js';
import { sampleShares } from '../../analysis/shares.js';
import type { FactorizeOptions } from '../../fit/types.js';
import type { Pair } from '../../matrix/sides.js';
import { selectLines } from '../../matrix/storage.js';
import type { DenseMatrix, HostMatrix } from '../../matrix/types.js';
import type { LossFunction } from '../../objective/losses/index.js';
import { range, sum } from '../../util/numbers.js';
import type { HostFit } from '../solve.js';

/** A sample uses a component from this share. */
const USED = 0.005;
/** A component must gain this many times what the best one that is fitted to noise would. */
const MARGIN = 2;
const CODES = { fixed: { W: true }, logH: 0, maxIterations: 12, tolerance: 1e-4 };

export type Fit = (V: HostMatrix, options: Partial<FactorizeOptions>) => Promise<HostFit>;

/** The factors without the components whose samples the others explain about as well. */
export async function neededOnly(
  V: HostMatrix,
  factors: Pair<DenseMatrix>,
  loss: LossFunction,
  fit: Fit,
): Promise<Pair<DenseMatrix>> {
  const { W } = factors;
  const [[features, rank], count] = [W.shape, V.shape[1]];
  const { H } = await fit(V, { ...CODES, rank, init: factors });
  const costs = measureFit(V, { W, H }, undefined, loss).samples.cost;
  // Counts that are noisier than the loss allows for leave more for a useless component to gain.
  const noise = Math.max(
    (2 * sum(costs)) / ((features - rank) * Math.max(count - rank, 1) || 1),
    1,
  );
  let kept = range(0, rank);
  let shares = sampleShares(factors).values;

  /** What the kept ones would lose without component r, over what chance gives, and their codes. */
  async function without(r: number) {
    const users = range(0, count).filter((t) => shares[r * count + t] > USED);
    const rest = kept.filter((s) => s !== r);
    if (users.length === 0 || rest.length === 0) return { worth: rest.length ? 0 : Infinity };
    const [some, others] = [selectLines(V, 1, users), selectLines(W, 1, rest)];
    const init = { W: others, H: selectLines(selectLines(H, 1, users), 0, rest) };
    const codes = (await fit(some, { ...CODES, rank: rest.length, init })).H;
    const own = measureFit(some, { W: others, H: codes }, undefined, loss).samples.cost;
    const chance = (Math.sqrt(features) + Math.sqrt(users.length)) ** 2 / 2;
    const worth = (sum(own) - sum(users.map((t) => costs[t]))) / chance / noise;
    function drop() {
      users.forEach((t, k) => {
        costs[t] = own[k];
        rest.forEach((s, j) => (H.values[s * count + t] = codes.values[j * users.length + k]));
        H.values[r * count + t] = 0;
      });
      const now = sampleShares({ W, H }).values;
      const isUser = new Set(users);
      shares = shares.map((share, k) => (isUser.has(k % count) ? now[k] : share));
    }
    return { worth, drop };
  }

  const worths: number[] = [];
  for (const r of kept) worths.push((await without(r)).worth);
  // Of two that stand in for each other, the second is needed once the first has gone.
  for (const r of kept.filter((s) => worths[s] < MARGIN).sort((a, b) => worths[a] - worths[b])) {
    const { worth, drop } = await without(r);
    if (worth >= MARGIN) continue;
    drop?.();
    kept = kept.filter((s) => s !== r);
  }
  return { W: selectLines(W, 1, kept), H: selectLines(H, 0, kept) };
}
