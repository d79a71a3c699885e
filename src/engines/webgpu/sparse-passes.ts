import type { Side } from '../../matrix/sides.js';
import type { SparseMatrix } from '../../matrix/sparse.js';
import { roundUp } from '../../util/numbers.js';
import type { Gpu } from './gpu.js';
import { blockSizeOf, type Passes } from './passes.js';
import { THREADS } from './shader.js';
import { sparseShader, STRETCH } from './sparse-shader.js';
import { STREAMED } from './work.js';

/** Uploads the lines of `scale · matrix`. */
export function sparsePasses(
  gpu: Gpu,
  matrix: SparseMatrix,
  side: Side,
  scale: number,
  rank: number,
): Passes {
  const source = side === 'H' ? matrix : matrix.transpose();
  // The pieces' sums stay smaller than the block itself, and fit in one buffer.
  const spare = Math.floor(gpu.capacity / rank) - source.shape[1];
  const span = roundUp(Math.max(4 * rank, source.values.length / (spare + 0.5)), STRETCH);
  const { pointers, owners, outputs, extras } = split(source.pointers, span);

  const size = blockSizeOf(gpu);
  // A block's `starts` holds up to four numbers for each piece, and two more.
  const bounds = cut(pointers, size, Math.floor(size / 4) - 1);
  const blocks = bounds.slice(1).map((end, i) => {
    const first = bounds[i];
    const [from, to] = [pointers[first], pointers[end]];
    const starts = pointers.slice(first, end + 1).map((pointer) => pointer - from);
    const batches = cut(starts, STRETCH, THREADS);
    const values = source.values.slice(from, to);
    for (let k = 0; k < values.length; k++) values[k] *= scale;
    const visits = batches
      .slice(1)
      .map((end, k) => starts[end] - starts[batches[k]] + end - batches[k]);
    return {
      visits,
      pieces: end - first,
      groups: batches.length - 1,
      starts: gpu.upload(
        join(starts, owners.subarray(first, end), outputs.subarray(first, end), batches),
      ),
      indices: gpu.upload(source.indices.slice(from, to)),
      values: gpu.upload(values),
    };
  });
  return {
    pieces: owners.length,
    extras: gpu.upload(extras),
    bind(variant, args) {
      const work = STREAMED * rank * (+!!variant.model + +!!variant.neg);
      return blocks.map(({ visits, ...block }) =>
        gpu.bind(
          sparseShader(variant),
          { ...args, ...block, rank },
          (group) => work * visits[group],
        ),
      );
    },
  };
}

/** Cuts lines into pieces of `span` entries at most, each with its line and its output row. */
function split(linePointers: Int32Array, span: number) {
  const lines = linePointers.length - 1;
  const extras = new Int32Array(lines + 1).fill(lines);
  for (let line = 0; line < lines; line++) {
    const length = linePointers[line + 1] - linePointers[line];
    extras[line + 1] = extras[line] + Math.max(Math.ceil(length / span) - 1, 0);
  }
  const pieces = extras[lines];
  const pointers = new Int32Array(pieces + 1).fill(linePointers[lines]);
  const [owners, outputs] = [new Int32Array(pieces), new Int32Array(pieces)];
  for (let line = 0, piece = 0; line < lines; line++) {
    for (let k = 0; k <= extras[line + 1] - extras[line]; k++, piece++) {
      pointers[piece] = linePointers[line] + k * span;
      owners[piece] = line;
      outputs[piece] = k === 0 ? line : extras[line] + k - 1;
    }
  }
  return { pointers, owners, outputs, extras };
}

/** The bounds of runs of pieces that stay within both limits. A longer piece is a run of its own. */
function cut(pointers: Int32Array, entries: number, pieces: number): number[] {
  const bounds = [0];
  for (let piece = 1, first = 0; piece < pointers.length - 1; piece++) {
    if (piece - first === pieces || pointers[piece + 1] - pointers[first] > entries) {
      bounds.push((first = piece));
    }
  }
  return [...bounds, pointers.length - 1];
}

function join(...lists: ArrayLike<number>[]) {
  const joined = new Int32Array(lists.reduce((count, { length }) => count + length, 0));
  lists.reduce((at, list) => (joined.set(list, at), at + list.length), 0);
  return joined;
}
