import * as tf from '@tensorflow/tfjs-core';
import type { LossFunction } from '../../objective/losses/index.js';
import { scalar } from '../../solvers/constant-tensors.js';
import { TINY } from '../../solvers/constants.js';
import { entryLosses, OPS } from '../../solvers/entrywise.js';
import { atLeast, capped, divide, dotLines } from '../../solvers/ops.js';
import { isCentred, type Passes, type Statistics, type Wanted } from '../../solvers/passes.js';

/** Some lines' entries, beside the rows of the other factor that they meet. */
export interface Block {
  /** lines × entries. A sparse block's tensors all have one more axis in front, for its pieces. */
  values: tf.Tensor2D;
  /** Default KL. Any other loss also needs the weights that `values` include. */
  loss?: LossFunction;
  weights?: tf.Tensor2D;
  /** The model at each entry. */
  model(own: tf.Tensor2D): tf.Tensor2D;
  /** For each line, its rows of the other factor, or their squares, summed with `weights`. */
  combine(weights: tf.Tensor2D, squared?: boolean): tf.Tensor2D;
}

// Under KL, the inner tidies keep about four temporaries of a block's size alive at once.

export function blockStatistics(block: Block, own: tf.Tensor2D, wanted: Wanted): Statistics {
  if (wanted.asWeights) {
    const curvature = wanted.curvature ? block.combine(block.values, true) : undefined;
    return { neg: block.combine(tf.mul(block.values, block.model(own))), curvature };
  }
  if (!isKl(block)) return entrywiseStatistics(block, own, wanted);
  const { model, ratio } = compare(block, own);
  const curv = () => capped<tf.Tensor2D>(tf.div(ratio, model));
  const centred = () => block.combine(tf.sub(ratio, scalar(1)));
  const neg = isCentred(wanted) ? tf.tidy(centred) : block.combine(ratio);
  const curvature = wanted.curvature ? tf.tidy(() => block.combine(curv(), true)) : undefined;
  if (!wanted.byResiduals) model.dispose();
  const losses = wanted.losses ? sumKl(block, ratio, wanted.byResiduals && model) : undefined;
  return { neg, curvature, losses };
}

export function blockLosses(block: Block, own: tf.Tensor2D, byResiduals?: boolean): tf.Tensor2D {
  if (!isKl(block)) return sumDivergences(block, modelOf(block, own));
  const { model, ratio } = compare(block, own);
  if (!byResiduals) model.dispose();
  return sumKl(block, ratio, byResiduals && model);
}

const isKl = ({ loss }: Block) => !loss || loss.usesKlKernels;

const modelOf = (block: Block, own: tf.Tensor2D) => tf.tidy(() => atLeast(block.model(own), TINY));

function entrywiseStatistics(block: Block, own: tf.Tensor2D, wanted: Wanted): Statistics {
  const { values, weights, loss } = block;
  const model = modelOf(block, own);
  const losses = wanted.losses ? sumDivergences(block, model) : undefined;
  const bare = loss!.graph.pos(OPS, model) as tf.Tensor2D;
  const slope = weights ? tf.mul<tf.Tensor2D>(bare, weights) : bare;
  const neg = tf.tidy(() => {
    const fitted = () => (weights ? tf.mul(model, weights) : model);
    const top = isCentred(wanted) ? tf.sub(values, fitted()) : values;
    return block.combine(capped(tf.mul(tf.div(top, model), bare), 1 / TINY));
  });
  const curv = () => block.combine(capped(tf.div(slope, model)), true);
  const curvature = wanted.curvature ? tf.tidy(curv) : undefined;
  return { neg, lossPos: block.combine(slope), curvature, losses };
}

function sumDivergences({ values, weights, loss }: Block, model: tf.Tensor2D): tf.Tensor2D {
  return tf.tidy(() => {
    const costs = entryLosses(loss!, weights ? divide(values, weights) : values, model);
    return tf.sum(weights ? tf.mul(costs, weights) : costs, -1, true);
  });
}

function compare(block: Block, own: tf.Tensor2D) {
  const model = modelOf(block, own);
  return { model, ratio: tf.div<tf.Tensor2D>(block.values, model) };
}

/** Σ v log q, or given the model, Σ z (q log q − q + 1), in which the rounding of q cancels. */
function sumKl({ values }: Block, ratio: tf.Tensor2D, model?: tf.Tensor2D | false): tf.Tensor2D {
  const logs = () => tf.log(atLeast(ratio, TINY));
  if (!model) return tf.sum(tf.mul(values, logs()), -1, true);
  const terms = tf.tidy(() => tf.mul(ratio, logs()));
  return dotLines(
    model,
    tf.tidy(() => tf.sub(terms, tf.sub(ratio, scalar(1)))),
  );
}

/** How a matrix is cut into blocks, whose temporaries are freed one block at a time. */
export interface Blocks<Part> {
  parts: Part[];
  /** Does once the work on `other` that all blocks share. */
  open(other: tf.Tensor2D): (part: Part) => Block;
  /** The rows of `own` for one block. */
  select(own: tf.Tensor2D, part: Part): tf.Tensor2D;
  /** Puts the blocks' results back in line order. */
  join<T extends tf.Tensor>(results: T[]): T;
  dispose(): void;
}

export function passesOver<Part>(blocks: Blocks<Part>): Passes {
  const each = <T>(other: tf.Tensor2D, run: (block: Block, part: Part) => T): T[] => {
    const block = blocks.open(other);
    return blocks.parts.map((part) => tf.tidy(() => run(block(part), part) as never));
  };
  return {
    project: (other) => blocks.join(each(other, (block) => block.combine(block.values))),
    losses: (own, other, byResiduals) =>
      blocks.join(
        each(other, (block, part) => blockLosses(block, blocks.select(own, part), byResiduals)),
      ),
    statistics(own, other, wanted) {
      const results = each(other, (block, part) =>
        blockStatistics(block, blocks.select(own, part), wanted),
      );
      const join = <K extends keyof Statistics>(key: K) =>
        results[0][key] && blocks.join(results.map((result) => result[key]!));
      const found = { neg: join('neg')!, curvature: join('curvature'), losses: join('losses') };
      return results[0].lossPos ? { ...found, lossPos: join('lossPos') } : found;
    },
    dispose: blocks.dispose,
  };
}

/** `tf.concat` along the lines, without its copy of a lone tensor. */
export function stack<T extends tf.Tensor>(tensors: T[]): T {
  return tensors.length === 1 ? tensors[0] : tf.concat(tensors);
}

/** `tf.slice` along the lines, without its copy of a whole tensor. */
export function sliceLines(x: tf.Tensor2D, first: number, count: number): tf.Tensor2D {
  return count === x.shape[0] ? x : tf.slice(x, [first, 0], [count, -1]);
}
