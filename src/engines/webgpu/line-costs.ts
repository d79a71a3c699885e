import type { Solver } from '../../solvers/half-step.js';
import { changeShader, HESSIAN, penaltyShader, quadraticShader } from './cost-shaders.js';
import { entriesOf, LINEAR_TERM } from './entry-shaders.js';
import type { Dispatch, Gpu } from './gpu.js';
import type { Lines } from './scratch.js';
import { QUADRATIC, VARIANTS, variantsOf } from './passes.js';
import { seating } from './per-line.js';

export type Named = Record<string, GPUBuffer | number>;

/** The loss as the solvers see it: a gradient `linear − pull`, a curvature, and each line's cost. */
export interface LineCosts {
  /** Where the further pieces of the results are. */
  extras: GPUBuffer;
  /** Sets `linear`, and whatever else `statistics` and `logs` need of the current lines. */
  prepare(): Dispatch[];
  /** Sets `pull`, and as wanted `curvature`, and in `costs` the loss without the penalties. */
  statistics(wanted: Solver): Dispatch[];
  /** Sets `logs` to the costs of `trial`. Under KL they lack the linear term. */
  logs(trial: GPUBuffer, how: Named, hasRidge: boolean): Dispatch[];
}

/** Compares each entry with the model. `common` holds the buffers and sizes of the side. */
export function byEntries(gpu: Gpu, rank: number, data: Lines, common: Named): LineCosts {
  const { lines, passes, weights, beta } = data;
  const variants = variantsOf(beta);
  const isKl = beta === 1;
  const source = isKl ? weights : { base: 0, passes };
  return {
    extras: passes.extras,
    prepare: () => [
      ...(source?.passes.bind(isKl ? VARIANTS.project : variants.mu, { ...common, push: 1 }) ?? []),
      gpu.bind(LINEAR_TERM, {
        ...common,
        ...entriesOf(source ? lines : 1, rank),
        ...(source && { weighted: 1, base: source.base, extras: source.passes.extras }),
      }),
    ],
    statistics: (wanted) => passes.bind(variants[wanted], { ...common, logs: common.costs }),
    logs(trial, how, hasRidge) {
      const pass = passes.bind(variants.logs, { ...common, ...how, own: trial });
      if (isKl && !hasRidge) return pass;
      const args = { ...common, ...seating(lines, rank), trial, withL1: +!isKl };
      return [...pass, gpu.bind(penaltyShader(rank), args)];
    },
  };
}

/** The Frobenius loss by the Gram matrix, which `correlation` must have found. It reads V once. */
export function byGram(gpu: Gpu, rank: number, data: Lines, common: Named): LineCosts {
  const { lines, own, passes, weights, energies } = data;
  const perLine = { ...common, ...seating(lines, rank) };
  const weighting = weights
    ? { weighted: 1, base: weights.base, extras: weights.passes.extras }
    : { base: 1 };
  return {
    // No line has further pieces once they are added up.
    extras: gpu.buffer(lines + 1),
    prepare: () => [
      ...(weights?.passes.bind(QUADRATIC.hessian, common) ?? []),
      gpu.bind(HESSIAN, { ...common, ...weighting, ...entriesOf(lines, rank) }),
      ...passes.bind(VARIANTS.project, common),
      gpu.bind(quadraticShader(rank), { ...perLine, energies, logs: common.costs }),
    ],
    statistics: () => [],
    logs: (trial, how) => [
      ...(weights?.passes.bind(QUADRATIC.change, { ...common, ...how, own: trial, origin: own }) ??
        []),
      gpu.bind(changeShader(rank), { ...perLine, ...weighting, trial, withL1: 1 }),
    ],
  };
}
