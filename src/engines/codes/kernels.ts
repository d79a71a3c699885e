import type * as tf from '@tensorflow/tfjs-core';
import type { Objective } from '../../objective/objective.js';
import type { Task } from '../../objective/plan.js';
import type { Turn } from '../../solvers/conditioning.js';
import type { Constants } from '../../solvers/constant-tensors.js';
import type { Method } from '../../solvers/half-step.js';

export interface CodeSettings extends Method, Pick<Task, 'gradient' | 'kernels'> {
  objective: Objective;
  /** Newton steps after the start, which is one MU step; for `'mu'`, all the steps. */
  iterations: number;
  /** Where components overlap, an iteration is a half-step for each of these. */
  turns?: Turn[];
  /** Keeps the graph's constants from call to call. */
  constants?: Constants;
}

/** The half-steps that make up one of the `iterations`. */
export const methodsOf = (settings: CodeSettings): Method[] =>
  settings.turns?.map((turn) => ({ ...settings, ...turn })) ?? [settings];

/** How much of its last move MU repeats after `done` steps. */
export const momentum = (done: number): number => done / (done + 2);

/** samples × features, and features × rank. Negative values of the samples count as 0. */
export type Given = { samples: tf.Tensor2D; dictionary: tf.Tensor2D };
/** With their codes, samples × rank. */
export type Solved = Given & { codes: tf.Tensor2D };

/**
 * The codes of samples in a fixed dictionary, and their implicit gradient. ./graph.ts defines the
 * results. Each method is synchronous, runs inside `tf.tidy` with the tape off, and leaves its
 * inputs as they are.
 */
export interface CodeKernels {
  codes(inputs: Given, settings: CodeSettings): tf.Tensor2D;
  /** The solve that both gradients share, samples × rank. Only the two below read it. */
  adjoint(inputs: Solved & { upstream: tf.Tensor2D }, settings: CodeSettings): tf.Tensor2D;
  toSamples(inputs: Solved & { adjoint: tf.Tensor2D }, settings: CodeSettings): tf.Tensor2D;
  toDictionary(inputs: Solved & { adjoint: tf.Tensor2D }, settings: CodeSettings): tf.Tensor2D;
}
