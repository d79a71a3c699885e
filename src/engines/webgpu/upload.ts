import { lineCount, opposite, pair, type Pair } from '../../matrix/sides.js';
import { SparseMatrix } from '../../matrix/sparse.js';
import type { HostMatrix } from '../../matrix/types.js';
import type { Problem } from '../engine.js';
import { changeShader, HESSIAN, gramCostShader } from './cost-shaders.js';
import { densePasses } from './dense-passes.js';
import { denseShader } from './dense-shader.js';
import type { Gpu } from './gpu.js';
import type { Lines } from './scratch.js';
import { GRAM_VARIANTS, variantsOf, type Variant } from './passes.js';
import type { Shader } from './shader.js';
import { sparsePasses } from './sparse-passes.js';
import { sparseShader } from './sparse-shader.js';

/** The shaders that depend on a problem's form and loss. */
export function problemShaders(problem: Problem, rank: number): Shader[] {
  const { data, weights, loss, storage, passes } = problem;
  const over = (matrix: HostMatrix, variants: Variant[]) =>
    variants.map((variant) =>
      matrix instanceof SparseMatrix ? sparseShader(variant) : denseShader(rank, variant),
    );
  const variants = variantsOf(loss);
  const all = [...new Set<Variant>(Object.values(variants))];
  if (passes === 'gram') {
    return [
      ...over(data, storage === 'dense' ? all : [variants.project]),
      ...(weights ? over(weights.matrix, Object.values(GRAM_VARIANTS)) : []),
      ...[HESSIAN, gramCostShader(rank), changeShader(rank)],
    ];
  }
  const shaders = over(data, all);
  return weights && passes === 'kl'
    ? [...shaders, ...over(weights.matrix, [variants.project])]
    : shaders;
}

/** Puts a problem on the device, once by rows and once by columns, with room for its factors. */
export function upload(gpu: Gpu, problem: Problem, rank: number): Pair<Lines> {
  const { data, scale, lineSums, loss, passes } = problem;
  // KL and the Gram matrix take the weights in a pass of their own.
  const [weights, beside] =
    passes === 'entrywise' ? [undefined, problem.weights] : [problem.weights];
  const factors = pair((side) => gpu.buffer(lineCount(data.shape, side) * rank));
  return pair((side) => {
    const passesOf = (matrix: HostMatrix, scale: number) =>
      matrix instanceof SparseMatrix
        ? sparsePasses(gpu, matrix, side, scale, rank)
        : densePasses(gpu, matrix, side, scale, rank, beside);
    return {
      side,
      loss,
      hasEntryTerms: side === 'H' && problem.hasEntryTerms,
      lines: lineCount(data.shape, side),
      length: lineCount(data.shape, opposite(side)),
      own: factors[side],
      other: factors[opposite(side)],
      lineSums: gpu.upload(Float32Array.from(lineSums[side])),
      halfSquares:
        passes === 'gram' ? gpu.upload(Float32Array.from(problem.halfSquares![side])) : undefined,
      passes: passesOf(data, scale),
      weights: weights && { base: weights.base, passes: passesOf(weights.matrix, 1) },
    };
  });
}
