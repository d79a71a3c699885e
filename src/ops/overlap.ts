import * as tf from '@tensorflow/tfjs-core';
import type { CodeSettings } from '../engines/codes/kernels.js';
import type { WebGpuBackend } from '../engines/webgpu/backend.js';
import { termsOf } from '../objective/objective.js';
import { conditionsOf, REACH, warnOfOverlap } from '../solvers/conditioning.js';
import { isTaping } from '../solvers/tape.js';
import { warnOnConsole, withoutRepeats } from '../util/warn.js';

/** A dictionary in training is looked at once in so many steps. */
const INTERVAL = 100;

/** The `turns` that a dictionary gets, from each condition up. Few steps and many mend each other. */
const EFFORTS: [number, number[]][] = [
  [3e4, [3, 24]],
  [1e3, [3, 8]],
  [REACH.plain, [3]],
];

/** What is known of a tensor of weights, or of a variable when it last held `dataId`. */
const known = new WeakMap<tf.Tensor, { dataId?: tf.DataId; condition: number; steps: number }>();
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
): number[] | undefined {
  // Conjugate gradients have no stable derivative to unroll.
  const isDefault = solver === 'coupled' && gradient === 'implicit';
  const state = known.get(weights) ?? { condition: Infinity, steps: 0 };
  known.set(weights, state);

  function look(values: tf.TypedArray): void {
    const shape = weights.shape as [number, number];
    const dictionary = { shape, values: new Float32Array(values).map(entryOf) };
    const conditions = conditionsOf(dictionary, objective.loss, termsOf(objective, 'H').quadratic);
    state.condition = Math.max(...conditions);
    if (isDefault) warnOfOverlap(conditions, REACH.byResiduals, warn);
    else warnOfOverlap(conditions, REACH.bySums, warn, 'solver');
  }

  if (state.dataId !== weights.dataId && !(isTaping() && state.steps++ % INTERVAL > 0)) {
    state.dataId = weights.dataId;
    const gpu =
      tf.getBackend() === 'webgpu' && (tf.backend() as unknown as WebGpuBackend).tensorMap;
    if (!gpu || gpu.get(weights.dataId).values) look(weights.dataSync());
    else {
      // The last answer serves until this one comes. A device that has failed tells the codes' reader.
      const kept = tf.keep(tf.clone(weights));
      void kept
        .data()
        .then(look, () => {})
        .finally(() => kept.dispose());
    }
  }
  return EFFORTS.find(([least]) => isDefault && state.condition > least)?.[1];
}
