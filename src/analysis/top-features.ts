import type { DenseMatrix } from '../matrix/types.js';
import { columnSums } from '../util/numbers.js';

export interface TopFeature {
  /** Its row of W. */
  index: number;
  /** As given, or `feature_1` and so on. */
  name: string;
  /** Its share of the component. */
  weight: number;
  /** That weight over its highest in any other component, if there is one. */
  lead?: number;
}

/** Two rankings of a component's features, best first. */
export interface TopFeatures {
  largest: TopFeature[];
  /** High in weight and in lead. A component with no such feature lists its largest. */
  distinctive: TopFeature[];
}

export interface TopFeatureOptions {
  /** The length of each list. Default 12. */
  count?: number;
  featureNames?: readonly string[];
  /** Components that explain nothing, whose weights take no feature's lead away. */
  deadComponents?: readonly number[];
}

/** Scores are at most 1. Those below this come from the solvers' floors. */
const NEGLIGIBLE = 1e-9;

/**
 * Stop words and housekeeping genes weigh much in every component, and the features with the most
 * lead are rare ones. This score passes over both.
 */
function distinction(weight: number, rival: number): number {
  const margin = 1 - rival / weight;
  return margin > 0 ? weight * margin * margin * margin * margin : 0;
}

/** The features that say most about each component of W (features × rank). */
export function topFeatures(
  { shape: [features, rank], values }: DenseMatrix,
  { count = 12, featureNames, deadComponents = [] }: TopFeatureOptions = {},
): TopFeatures[] {
  const totals = columnSums(values, rank).map((total) => total || 1);
  const living = [...totals.keys()].filter((r) => !deadComponents.includes(r));
  const lists = Array.from(totals, () => [new Leaders(count), new Leaders(count)]);
  for (let index = 0; index < features; index++) {
    let first = 0;
    let second = 0;
    for (let k = 0; k < living.length; k++) {
      const weight = values[index * rank + living[k]] / totals[living[k]];
      if (weight > second) second = Math.min(first, weight);
      if (weight > first) first = weight;
    }
    for (let r = 0; r < rank; r++) {
      const weight = values[index * rank + r] / totals[r];
      const rival = weight === first ? second : first;
      lists[r][0].offer(weight, index, weight, rival);
      lists[r][1].offer(distinction(weight, rival), index, weight, rival);
    }
  }
  const describe = ({ kept }: Leaders): TopFeature[] =>
    kept.map(({ index, weight, rival }) => ({
      index,
      name: featureNames?.[index] ?? `feature_${index + 1}`,
      weight,
      lead: living.length > 1 ? weight / rival : undefined,
    }));
  return lists.map(([largest, distinctive]) => ({
    largest: describe(largest),
    distinctive: describe(distinctive.kept.length > 0 ? distinctive : largest),
  }));
}

/** The highest scores so far, best first. */
class Leaders {
  readonly kept: { score: number; index: number; weight: number; rival: number }[] = [];
  private least = NEGLIGIBLE;

  constructor(private readonly count: number) {}

  offer(score: number, index: number, weight: number, rival: number): void {
    if (!(score > this.least)) return;
    const { kept, count } = this;
    let place = kept.length;
    while (place > 0 && kept[place - 1].score < score) place--;
    kept.splice(place, 0, { score, index, weight, rival });
    if (kept.length > count) kept.pop();
    if (kept.length === count) this.least = kept[count - 1].score;
  }
}
