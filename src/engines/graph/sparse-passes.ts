import * as tf from '@tensorflow/tfjs-core';
import type { Side } from '../../matrix/sides.js';
import type { SparseMatrix } from '../../matrix/sparse.js';
import { blockLosses, blockStatistics, sliceLines, stack, type Block } from './blocks.js';
import { cutIntoBlocks, cutIntoPieces, pieceWidth, type Pieces } from './pieces.js';
import type { Passes } from '../../solvers/passes.js';

/** WebGPU multiplies at most this many pairs of matrices at once. */
const MOST_PAIRS = 65535;

/** Passes over `scale · matrix` whose temporaries hold about `blockSize` numbers at most. */
export function sparsePasses(
  matrix: SparseMatrix,
  side: Side,
  scale: number,
  rank: number,
  blockSize: number,
): Passes {
  const source = side === 'H' ? matrix : matrix.transpose();
  const mostPairs = tf.getBackend() === 'webgpu' ? MOST_PAIRS : Infinity;
  // At the lowest ranks the three candidates' models are the largest temporary.
  const room = blockSize / Math.max(rank + 1, 3);
  const width = pieceWidth(source, mostPairs - 1, room);
  const most = Math.min(Math.floor(room / width), mostPairs);
  const parts = tf.tidy(() =>
    cutIntoBlocks(source, width, most).map((block) =>
      upload(block.first, cutIntoPieces(source, block, width, scale), width),
    ),
  );

  /** Joins, result by result, what `run` gives for the lines of each block. */
  const overBlocks = (run: (part: Part) => tf.Tensor[]) => {
    const results = parts.map((part) => tf.tidy(() => run(part)));
    return results[0].map((_, k) => stack(results.map((each) => each[k])) as tf.Tensor2D);
  };
  const lossesOfEach = (candidates: tf.Tensor2D[], other: tf.Tensor2D) =>
    overBlocks((part) => {
      const losses = overLines(part, other, (block) =>
        blockLosses(block, byPiece(candidates, part)),
      );
      return tf.unstack(losses, 1);
    });
  return {
    project: (other) =>
      overBlocks((part) => sideBySide(part, other, (block) => [block.combine(block.values)]))[0],
    losses: (own, other) => lossesOfEach([own], other)[0],
    lossesOfEach,
    statistics(own, other, wanted) {
      const [neg, ...rest] = overBlocks((part) =>
        sideBySide(part, other, (block) => {
          const { neg, curvature, losses } = blockStatistics(block, byPiece([own], part), wanted);
          return [neg, curvature, losses].filter((each) => each !== undefined);
        }),
      );
      return { neg, curvature: wanted.curvature ? rest.shift() : undefined, losses: rest[0] };
    },
    dispose: () => tf.dispose(parts),
  };
}

type Part = ReturnType<typeof upload>;

function upload(first: number, { lines, indices, values, rounds, totals }: Pieces, width: number) {
  return {
    first,
    lines: rowIndices(lines),
    indices: rowIndices(indices, width),
    values: tf.tensor(values, [lines.length, 1, width]),
    rounds: rounds.map(({ sources, size }) => rowIndices(sources, size)),
    totals: rowIndices(totals),
  };
}

/** A batch of small products: a piece's `own` is candidates × rank, and its rows width × rank. */
function open({ indices, values }: Part, other: tf.Tensor2D): Block {
  const rows = takeRows(other, indices);
  return {
    values: values as tf.Tensor2D,
    model: (own) => tf.matMul(own, rows, false, true),
    combine: (weights, squared) => tf.matMul(weights, squared ? tf.square(rows) : rows),
  };
}

/** Each piece's line of each candidate. */
function byPiece(candidates: tf.Tensor2D[], { first, totals, lines }: Part): tf.Tensor2D {
  const selected = candidates.map((each) => sliceLines(each, first, totals.shape[0]));
  // `tf.stack` would take an op for each.
  const stacked = tf.reshape(tf.concat(selected, 1), [totals.shape[0], selected.length, -1]);
  return takeRows(stacked, lines);
}

/** Sums over each line what `measure` finds for each piece. */
function overLines(part: Part, other: tf.Tensor2D, measure: (block: Block) => tf.Tensor) {
  const results = [tf.tidy(() => measure(open(part, other)))];
  for (const [k, sources] of part.rounds.entries()) {
    results.push(tf.sum(takeRows(results[k], sources), 1));
  }
  return takeRows(stack(results), part.totals);
}

/** `overLines` for several results of one candidate, in the ops that one would take. */
function sideBySide(part: Part, other: tf.Tensor2D, measure: (block: Block) => tf.Tensor[]) {
  let widths: number[] = [];
  const sums = overLines(part, other, (block) => {
    const results = measure(block);
    widths = results.map(({ shape }) => shape[2]!);
    return tf.concat(results, 2);
  });
  return tf.split(tf.squeeze(sums, [1]), widths, 1);
}

/**
 * `gather` is ten times slower on wasm, and tfjs-node's reads every index back to check it.
 * `gatherND` is twice as slow on cpu.
 */
const usesGatherND = () => /^(wasm|tensorflow)$/.test(tf.getBackend());

/** Indices as `takeRows` wants them: a list, or a table of the given width. */
function rowIndices(indices: Int32Array, width?: number): tf.Tensor {
  const shape = width ? [indices.length / width, width] : [indices.length];
  return tf.tensor(indices, usesGatherND() ? [...shape, 1] : shape, 'int32');
}

function takeRows(x: tf.Tensor, indices: tf.Tensor): tf.Tensor2D {
  return (usesGatherND() ? tf.gatherND(x, indices) : tf.gather(x, indices)) as tf.Tensor2D;
}
