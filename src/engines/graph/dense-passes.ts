import * as tf from '@tensorflow/tfjs-core';
import { transposeDense } from '../../matrix/dense.js';
import type { Side } from '../../matrix/sides.js';
import type { DenseMatrix } from '../../matrix/types.js';
import type { LossFunction } from '../../objective/losses/index.js';
import { multiply, transpose } from '../../solvers/ops.js';
import { passesOver, sliceLines, stack, type Block } from './blocks.js';
import type { Passes } from '../../solvers/passes.js';

/** Blocks over `other`, for lines held as lines × entries tensors. */
function denseBlocks(other: tf.Tensor2D): (values: tf.Tensor2D) => Block {
  // The wasm backend multiplies fast only without transpose flags.
  const transposed = transpose(other);
  const squares = tf.square(other);
  return (values) => ({
    values,
    model: (own) => multiply(own, transposed),
    combine: (weights, squared) => multiply(weights, squared ? squares : other),
  });
}

/** Some whole lines of a matrix, from line `first`. */
type DensePart = { first: number; values: tf.Tensor2D };

/** The lines of `scale · matrix`, in parts of `blockSize` numbers at most, or else of one line. */
function denseParts(
  matrix: DenseMatrix,
  side: Side,
  scale: number,
  blockSize: number,
): DensePart[] {
  const { shape, values } = side === 'W' ? matrix : transposeDense(matrix);
  const [lines, length] = shape;
  const height = Math.max(1, Math.floor(blockSize / length));
  return tf.tidy(() => {
    const parts: DensePart[] = [];
    for (let first = 0; first < lines; first += height) {
      const count = Math.min(height, lines - first);
      const scaled = values.slice(first * length, (first + count) * length);
      for (let k = 0; k < scaled.length; k++) scaled[k] *= scale;
      parts.push({ first, values: tf.tensor2d(scaled, [count, length]) });
    }
    return parts;
  });
}

/** A loss other than KL, whose passes need each entry's weight beside its value. */
export type DenseLoss = { loss: LossFunction; weights?: DenseMatrix };

/** Passes over `scale · matrix` whose temporaries hold about `blockSize` numbers at most. */
export function densePasses(
  matrix: DenseMatrix,
  side: Side,
  scale: number,
  blockSize: number,
  entrywise?: DenseLoss,
): Passes {
  const parts = tf.tidy(() => {
    const weights = entrywise?.weights && denseParts(entrywise.weights, side, 1, blockSize);
    const values = denseParts(matrix, side, scale, blockSize);
    return values.map((part, k) => ({ ...part, weights: weights?.[k].values }));
  });
  return passesOver({
    parts,
    open(other) {
      const block = denseBlocks(other);
      return (part) => ({ ...block(part.values), loss: entrywise?.loss, weights: part.weights });
    },
    select: (own, part) => sliceLines(own, part.first, part.values.shape[0]),
    join: stack,
    dispose: () => tf.dispose(parts),
  });
}
