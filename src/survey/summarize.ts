import type { Prepared } from '../estimator/prepare/prepared.js';
import type { Shape } from '../matrix/limits.js';
import { sum } from '../util/numbers.js';
import { leadingComponents, splitComponents } from './components.js';
import { consensusComponents, orderByMass } from './consensus-components.js';
import { consensusMap } from './consensus-map.js';
import { bySide, type BySide } from './influence.js';
import { matchComponents } from './matching.js';
import { poolFolds, type Prediction } from './prediction.js';
import type { Outcome, SurveyFit } from './run.js';
import type { RankSummary } from './types.js';

/** The outcomes of one rank, each at its run's index. */
export type Outcomes = Record<SurveyFit['kind'], Outcome[]>;

/** All that can be said of a rank without seeing the others. */
export type Findings = Omit<RankSummary, 'devianceError'> & Pick<Prediction, 'terms'>;

export interface Context extends Pick<Prepared, 'toOwnUnits'> {
  shape: Shape;
  seed: number;
  /** The samples of the consensus maps. */
  samples: number[];
  /** Whether each sample and feature has an entry above 0. */
  filled: BySide<boolean[]>;
}

export async function summarizeRank(
  rank: number,
  outcomes: Outcomes,
  { shape, seed, samples, filled, toOwnUnits }: Context,
): Promise<Findings & Prediction> {
  const restartCosts = outcomes.restart.map(({ cost }) => cost);
  const best = restartCosts.indexOf(Math.min(...restartCosts));
  const split = outcomes.restart.map((outcome) => splitComponents(outcome, shape));
  const matching = await matchComponents(split, best);
  // Components are matched as they were fitted, where no large feature makes them all alike.
  const matched = matching.restarts.map((components, k) => {
    const { W, H } = outcomes.restart[k];
    const own = {
      W: toOwnUnits('W', { shape: [shape[0], rank], values: W }).values,
      H: toOwnUnits('H', { shape: [rank, shape[1]], values: H }).values,
    };
    if (own.W === W) return components;
    const converted = splitComponents(own, shape);
    return components.map((component) => converted[split[k].indexOf(component)]);
  });
  const order = orderByMass(matched);
  const restarts = matched.map((components) => order.map((r) => components[r]));
  const componentStability = order.map((r) => matching.stability[r]);
  const labels = restarts.map(leadingComponents);
  const counts = bySide((side) => filled[side].filter(Boolean).length);
  return {
    rank,
    ...poolFolds(outcomes.fold, counts),
    stability: sum(componentStability) / rank,
    componentStability,
    ...(await consensusComponents(restarts)),
    ...vote(labels, rank, filled.samples),
    ...consensusMap(labels, samples),
    restartCosts,
    bestSeed: seed + best,
  };
}

function vote(restarts: Int16Array[], rank: number, filled: boolean[]) {
  const clusters = filled.map(() => -1);
  const agreement = filled.map(() => 0);
  const votes = new Int32Array(rank);
  for (let t = 0; t < filled.length; t++) {
    if (!filled[t]) continue;
    votes.fill(0);
    for (const labels of restarts) if (labels[t] >= 0) votes[labels[t]]++;
    const most = Math.max(...votes);
    if (most > 0) clusters[t] = votes.indexOf(most);
    agreement[t] = most / restarts.length;
  }
  return { clusters, agreement };
}
