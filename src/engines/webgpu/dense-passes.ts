import { transposeDense } from '../../matrix/dense.js';
import type { Side } from '../../matrix/sides.js';
import type { DenseMatrix } from '../../matrix/types.js';
import type { Weights } from '../engine.js';
import { roundUp } from '../../util/numbers.js';
import { denseShader, slicesOf, TILE, workPerEntry } from './dense-shader.js';
import type { Gpu } from './gpu.js';
import { blockSizeOf, type Passes } from './passes.js';
import { DISPATCH_WORK } from './work.js';

/** Lines are cut into segments until there are about this many workgroups to keep a GPU busy. */
const BUSY_GROUPS = 512;
const SHORTEST_SEGMENT = 128;

/** Some whole lines of a matrix, from line `first`. */
type Block = { first: number; lines: number; values: GPUBuffer; weights?: GPUBuffer };

/** Uploads the lines of `scale · matrix`, and beside them any dense `weights`. */
export function densePasses(
  gpu: Gpu,
  matrix: DenseMatrix,
  side: Side,
  scale: number,
  rank: number,
  weights?: Weights,
) {
  const linesOf = (dense: DenseMatrix) => (side === 'W' ? dense : transposeDense(dense));
  const { shape, values } = linesOf(matrix);
  const weightLines = weights && linesOf(weights.matrix as DenseMatrix).values;
  const [lines, length] = shape;
  const height = Math.min(lines, Math.max(1, Math.floor(blockSizeOf(gpu) / length)));
  const blocks: Block[] = [];
  for (let first = 0; first < lines; first += height) {
    const part = (all: Float32Array) => all.slice(first * length, (first + height) * length);
    const scaled = part(values);
    for (let k = 0; k < scaled.length; k++) scaled[k] *= scale;
    blocks.push({
      first,
      lines: scaled.length / length,
      values: gpu.upload(scaled),
      weights: weightLines && gpu.upload(part(weightLines)),
    });
  }
  const most = Math.min(
    Math.ceil(BUSY_GROUPS / Math.ceil(height / TILE)),
    Math.floor(gpu.capacity / (lines * rank)),
  );
  return passesOver(gpu, blocks, length, rank, length / most, weights?.base);
}

/** Passes over lines that are on the device, in segments of `shortest` entries or more. */
export function passesOver(
  gpu: Gpu,
  blocks: Block[],
  length: number,
  rank: number,
  shortest = 0,
  base = 1,
): Passes {
  const allLines = blocks.reduce((count, { lines }) => count + lines, 0);
  // The segments' sums stay far smaller than the block itself.
  const span = roundUp(Math.max(shortest, SHORTEST_SEGMENT, 8 * rank), TILE);
  const segments = Math.ceil(length / span);
  const extras = new Int32Array(allLines + 1).map((_, line) => allLines + line * (segments - 1));
  return {
    pieces: allLines * segments,
    extras: gpu.upload(extras),
    bind(variant, args) {
      const shader = denseShader(rank, variant);
      const slices = variant.neg ? slicesOf(rank) : 1;
      const work = workPerEntry(rank, variant);
      // Short stretches keep many workgroups in a dispatch. They do not depend on the lines.
      const stretch = Math.min(
        TILE * Math.max(Math.floor(DISPATCH_WORK / BUSY_GROUPS / work / TILE), 1),
        span,
      );
      const longest = Math.min(span, length);
      const sizes = { rank, allLines, length, slices, segments, span, stretch };
      return blocks.flatMap((block) => {
        const groups = Math.ceil(block.lines / TILE) * slices * segments;
        // Without weights, the values fill their binding.
        const weighting = {
          base,
          weighted: +!!block.weights,
          weights: block.weights ?? block.values,
        };
        return Array.from({ length: Math.ceil(longest / stretch) }, (_, k) => {
          const all = { ...args, ...sizes, ...block, ...weighting, groups, done: k * stretch };
          return gpu.bind(shader, all, work * Math.min(stretch, longest - all.done));
        });
      });
    },
  };
}
