import type { Solver } from '../../options/table.js';
import { changeShader, HESSIAN, penaltyShader, gramCostShader } from './cost-shaders.js';
import { entriesOf, FIND_POS } from './entry-shaders.js';
import type { Dispatch, Gpu } from './gpu.js';
import { variesByLine, type Lines } from './scratch.js';
import { GRAM_VARIANTS, VARIANTS, variantsOf } from './passes.js';
import { threadsByLine } from './per-line.js';
import { THREADS } from './shader.js';
import { productWork, STREAMED } from './work.js';

export type Named = Record<string, GPUBuffer | number>;

/** The loss as the solvers see it: a gradient `pos − neg`, a curvature, and each line's cost. */
export interface LineCosts {
  /** Where the further pieces of the results are. */
  extras: GPUBuffer;
  /** Sets `pos`, and whatever else `statistics` and `losses` need of the current lines. */
  prepare(): Dispatch[];
  /** Sets `neg`, and as wanted `curvature`, and in `costs` the loss without the penalties. By residuals, `neg` may be centred. */
  statistics(wanted: Solver, isCentred: boolean): Dispatch[];
  /** Sets `losses` to the costs of `trial`. Under KL they lack the linear term, unless they go by residuals. */
  losses(trial: GPUBuffer, how: Named, hasQuadratic: boolean): Dispatch[];
}

/** Compares each entry with the model. `common` holds the buffers and sizes of the side. */
export function byEntries(gpu: Gpu, rank: number, data: Lines, common: Named): LineCosts {
  const { lines, passes, weights, loss } = data;
  const variants = variantsOf(loss);
  const isKl = loss.usesKlKernels;
  const lacksLinear = isKl && !common.byResiduals;
  const source = isKl ? weights : { base: 0, passes };
  return {
    extras: passes.extras,
    prepare: () => [
      ...(source?.passes.bind(isKl ? VARIANTS.project : variants.mu, { ...common, lossPos: 1 }) ??
        []),
      gpu.bind(FIND_POS, {
        ...common,
        ...entriesOf(variesByLine(data) ? lines : 1, rank),
        ...(source && { weighted: 1, base: source.base, extras: source.passes.extras }),
      }),
    ],
    statistics: (wanted, isCentred) =>
      passes.bind(variants[wanted], {
        ...common,
        losses: common.costs,
        isCentred: +(isCentred && !!common.byResiduals),
      }),
    losses(trial, how, hasQuadratic) {
      const pass = passes.bind(variants.losses, { ...common, ...how, own: trial });
      if (lacksLinear && !hasQuadratic) return pass;
      const args = { ...common, ...threadsByLine(lines, rank), trial, withLinear: +!lacksLinear };
      return [...pass, gpu.bind(penaltyShader(rank), args)];
    },
  };
}

/** The Frobenius loss by the Gram matrix, which `correlation` must have found. It reads V once. */
export function byGram(gpu: Gpu, rank: number, data: Lines, common: Named): LineCosts {
  const { lines, own, passes, weights, halfSquares } = data;
  const perLine = { ...common, ...threadsByLine(lines, rank) };
  const weighting = weights
    ? { weighted: 1, base: weights.base, extras: weights.passes.extras }
    : { base: 1 };
  return {
    // No line has further pieces once they are added up.
    extras: gpu.buffer(lines + 1),
    prepare: () => [
      ...(weights?.passes.bind(GRAM_VARIANTS.hessian, common) ?? []),
      gpu.bind(
        HESSIAN,
        { ...common, ...weighting, ...entriesOf(lines, rank) },
        STREAMED * THREADS * rank,
      ),
      ...passes.bind(VARIANTS.project, common),
      gpu.bind(gramCostShader(rank), { ...perLine, halfSquares, losses: common.costs }),
    ],
    statistics: () => [],
    losses: (trial, how) => [
      ...(weights?.passes.bind(GRAM_VARIANTS.change, {
        ...common,
        ...how,
        own: trial,
        origin: own,
      }) ?? []),
      gpu.bind(
        changeShader(rank),
        { ...perLine, ...weighting, trial, withLinear: 1 },
        productWork(rank),
      ),
    ],
  };
}
