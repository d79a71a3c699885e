import * as tf from '@tensorflow/tfjs-core';
import type { CodeSettings } from '../engines/codes/kernels.js';
import type { WebGpuBackend } from '../engines/webgpu/backend.js';
import { termsOf } from '../objective/objective.js';
import {
  conditionsOf,
  FEW_STEPS,
  REACH,
  turnsOf,
  type Turn,
  warnOfOverlap,
} from '../solvers/conditioning.js';
import { isTaping } from '../solvers/tape.js';
import { largest } from '../util/numbers.js';
import { warnOnConsole, withoutRepeats } from '../util/warn.js';

/** A dictionary in training is looked at once in so many steps. */
const INTERVAL = 100;

/** The `turns` that a dictionary gets, from each condition up. */
const EFFORTS: [number, Turn[]][] = [
  [3e4, turnsOf(24).reverse()],
  [1e3, turnsOf(24).slice(0, 3)],
  [REACH.plain, [FEW_STEPS]],
];

/** What is known of a tensor of weights, or of a variable when it last held `dataId`. */
const known = new WeakMap<tf.Tensor, { dataId?: tf.DataId; condition: number; steps: number }>();
/** The last condition that was found for each shape. On WebGPU it serves until a tensor's own comes. */
const latest: Record<string, number> = {};
const warn = withoutRepeats(warnOnConsole);

/**
 * The `turns` that the codes need, if a dictionary's components overlap. Those beyond reach get
 * a warning. `entryOf` gives an entry from its weight, and each set of
 * `weights` is read once.
 */
export function turnsFor(
  weights: tf.Tensor,
  entryOf: (weight: number) => number,
  { objective, solver, gradient }: Pick<CodeSettings, 'objective' | 'solver' | 'gradient'>,
): Turn[] | undefined {
  // Conjugate gradients have no stable derivative to unroll.
  const isDefault = solver === 'coupled' && gradient === 'implicit';
  const state = known.get(weights) ?? {
    condition: latest[`${weights.shape}`] ?? Infinity,
    steps: 0,
  };
  known.set(weights, state);

  function look(values: tf.TypedArray): void {
    const shape = weights.shape as [number, number];
    const dictionary = { shape, values: new Float32Array(values).map(entryOf) };
    const conditions = conditionsOf(dictionary, objective.loss, termsOf(objective, 'H').quadratic);
    state.condition = latest[`${shape}`] = Math.max(...conditions);
    // Over a common baseline all samples are alike, and C fits them.
    const least = largest(dictionary.values) / 10;
    const isEven = objective.loss.usesGram || dictionary.values.every((value) => value > least);
    if (isDefault) warnOfOverlap(conditions, isEven ? REACH.byResiduals : REACH.uneven, warn);
    else warnOfOverlap(conditions, REACH.bySums, warn, 'solver');
  }

  if (state.dataId !== weights.dataId && !(isTaping() && state.steps++ % INTERVAL > 0)) {
    state.dataId = weights.dataId;
    const gpu =
      tf.getBackend() === 'webgpu' && (tf.backend() as unknown as WebGpuBackend).tensorMap;
    if (!gpu || gpu.get(weights.dataId).values) look(weights.dataSync());
    else {
      // A device that has failed tells the codes' reader.
      const kept = tf.keep(tf.clone(weights));
      void kept
        .data()
        .then(look, () => {})
        .finally(() => kept.dispose());
    }
  }
  return EFFORTS.find(([least]) => isDefault && state.condition > least)?.[1];
}
