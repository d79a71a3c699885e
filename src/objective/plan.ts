// What works with what. The table in docs/algorithms.md is checked against this file.
import { LIMITS, type Shape } from '../matrix/limits.js';
import type { StorageKind } from '../matrix/types.js';
import {
  isPlainKl,
  objectiveOf,
  termsOf,
  type Objective,
  type ObjectiveOptions,
} from './objective.js';

/** What is asked for. A part that is not known yet is left out, and stands in nobody's way. */
export interface Task {
  /** Set for a layer's codes, and absent for a fit. */
  gradient?: 'implicit' | 'unrolled';
  solver?: string;
  prune?: unknown;
  kernels?: 'auto' | 'graph';
  weights?: unknown;
  storage?: StorageKind;
  shape?: Shape;
  /** Default `'cpu'`. WebGL and CUDA are `'other'`. */
  device?: 'cpu' | 'webgpu' | 'other';
}

/** How a half-step meets the data: by the tuned KL passes, by WᵀV and WᵀW, or entry by entry. */
export type PassKind = 'kl' | 'gram' | 'entrywise';

export interface Plan {
  engine: 'cpu' | 'webgpu' | 'graph';
  /** The form that the data must be brought to. */
  storage: StorageKind;
  passes: PassKind;
}

/** The path that serves a task. It throws the reason if there is none. */
export function plan(objective: Objective, task: Task): Plan {
  const [, refusal] = findObstacle(objective, task) ?? [];
  if (refusal) throw refusal;
  const { loss } = objective;
  const storage = (loss.skipsZeros && task.storage) || 'dense';
  // Dense weights would give each line a Gram matrix of its own.
  const byGram = loss.usesGram && (storage !== 'dense' || !task.weights);
  const passes = loss.usesKlKernels ? 'kl' : byGram ? 'gram' : 'entrywise';
  return { engine: engineFor(objective, task), storage, passes };
}

/** The objective that some options ask for. It throws if nothing serves them. */
export function resolveObjective(options: ObjectiveOptions & Task): Objective {
  const objective = objectiveOf(options);
  if (options.dispersion !== undefined && !objective.loss.takesDispersion) {
    throw new TypeError("dispersion is for the loss 'negative-binomial'.");
  }
  plan(objective, options);
  return objective;
}

function engineFor(objective: Objective, task: Task): Plan['engine'] {
  const { gradient, kernels, storage, device = 'cpu' } = task;
  if (storage === 'disk') return 'cpu';
  if (kernels === 'graph' || device === 'other' || !objective.loss.isFused) return 'graph';
  return gradient === 'unrolled' ? 'graph' : device;
}

/** The first option that no path can serve, and the error that says why. */
export function findObstacle(
  objective: Objective,
  task: Task,
): [keyof Task | 'loss' | 'logH', Error] | void {
  const { loss, onShares } = objective;
  const { gradient, storage, shape = [0, 0] } = task;
  const needsKl = (what: string, wayOut: string) =>
    new RangeError(`${what} the KL loss without L2 penalties. ${wayOut}.`);
  if (!isPlainKl(objective)) {
    if (task.solver === 'dna') return ['solver', needsKl("The solver 'dna' is for", OTHER_SOLVERS)];
    if (gradient === 'unrolled') {
      return ['gradient', needsKl("The gradient 'unrolled' is for", "Use 'implicit'")];
    }
  }
  if (task.prune && (loss.dispersion === undefined || termsOf(objective).quadratic)) {
    return ['prune', needsKl(PRUNING, SPARSE_CODES)];
  }
  if (onShares && task.weights) {
    return ['weights', new TypeError('Weights cannot be used with logH. Mark gaps as missing.')];
  }
  if (gradient && !loss.isBetaDivergence) {
    return ['loss', new RangeError(`A layer needs a β-divergence, and not the loss ${loss.name}.`)];
  }
  if (storage === 'disk') {
    if (task.weights) return ['weights', needsMemory('Weights', 'Leave them out')];
    if (onShares) return ['logH', needsMemory('logH', 'Leave it out')];
    if (task.prune === 'cohort') return ['prune', needsMemory('A cohort', 'Prune without it')];
    if (task.kernels === 'graph') return ['kernels', needsMemory('The graph', FUSED)];
    if (!loss.skipsZeros) return ['loss', needsMemory(`The loss ${loss.name}`, SPARSE_LOSSES)];
  }
  if (!loss.skipsZeros && shape[0] * shape[1] > LIMITS.denseEntries) {
    const cause = `The loss ${loss.name} visits every entry, and a ${shape.join('×')} matrix has too many`;
    return ['loss', new RangeError(`${cause}. ${SPARSE_LOSSES}, which keep sparse data sparse.`)];
  }
}

const OTHER_SOLVERS = "Use 'coupled' or 'mu'";
const PRUNING = 'Pruning weighs the evidence in counts, so it needs';
const SPARSE_CODES =
  'The negative binomial also serves. For sparse codes under another cost, put an L1 penalty on them';
const FUSED = 'Use the fused kernels';
const SPARSE_LOSSES = "Use 'kl' or 'frobenius'";

const needsMemory = (what: string, wayOut: string) =>
  new TypeError(
    `${what} cannot be used with a matrix on disk. ${wayOut}, or read the matrix into memory.`,
  );
