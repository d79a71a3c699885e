import { dot, sum } from '../util/numbers.js';
import { createRandom } from '../util/random.js';
import { averageLinkage, type Cluster } from './linkage.js';
import type { ConsensusMap } from './types.js';

/** A map takes the square of this in memory, and its tree the cube in time. */
export const MAP_SAMPLES = 400;
/** Keeps these random numbers apart from those of the starts and the folds. */
const STREAM = 2 ** 41;

/** All the candidates, or a random `MAP_SAMPLES` of them, ascending. */
export function chooseSamples(candidates: number[], seed: number): number[] {
  const random = createRandom(seed + STREAM);
  let wanted = MAP_SAMPLES;
  return candidates.filter((_, i) => random() * (candidates.length - i) < wanted && wanted-- > 0);
}

/** How often the restarts, given as each sample's cluster, put two of `samples` together. */
export function consensusMap(
  restarts: ArrayLike<number>[],
  samples: number[],
): { consensus: ConsensusMap; cophenetic: number } {
  const labels = samples.map((sample) => Int16Array.from(restarts, (run) => run[sample]));
  const distances = labels.map((a) => labels.map((b) => countDifferences(a, b) / a.length));
  const clusters = averageLinkage(distances);
  const order = leafOrder(clusters[clusters.length - 1], (leaf) => sum(labels[leaf]));
  const values = Float32Array.from(order.flatMap((i) => order.map((j) => 1 - distances[i][j])));
  return {
    consensus: {
      samples: order.map((i) => samples[i]),
      matrix: { shape: [order.length, order.length], values },
    },
    cophenetic: copheneticCorrelation(clusters, distances),
  };
}

function countDifferences(a: Int16Array, b: Int16Array): number {
  let count = 0;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) count++;
  return count;
}

/** The leaves, with each pair of branches turned so that the lower mean `key` comes first. */
function leafOrder(tree: Cluster, key: (leaf: number) => number): number[] {
  if (!tree.children || tree.height === 0) return [...tree.leaves].sort((i, j) => i - j);
  const mean = (leaves: number[]) => sum(leaves.map(key)) / leaves.length;
  const [a, b] = tree.children.map((child) => leafOrder(child, key));
  return mean(a) <= mean(b) ? [...a, ...b] : [...b, ...a];
}

/** Pearson's correlation between the distance of each pair and the height at which it joins. */
function copheneticCorrelation(clusters: Cluster[], distances: number[][]): number {
  const given: number[] = [];
  const heights: number[] = [];
  for (const { children, height } of clusters) {
    if (!children) continue;
    const [left, right] = children.map(({ leaves }) => leaves);
    for (const i of left) {
      for (const j of right) {
        given.push(distances[i][j]);
        heights.push(height);
      }
    }
  }
  const [x, y] = [given, heights].map((values) => {
    const mean = sum(values) / values.length;
    return Float64Array.from(values).map((value) => value - mean);
  });
  return Math.min(dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y)), 1);
}
