// The options that a dense layer has for its kernel and its output, here for the dictionary and the codes.
import * as tf from '@tensorflow/tfjs';
import { isTaping } from '../solvers/tape.js';
import { isObject, type Check } from '../util/option-checks.js';

const KEYS = [
  'kernelInitializer',
  'kernelRegularizer',
  'kernelConstraint',
  'activityRegularizer',
] as const;
type Key = (typeof KEYS)[number];

export type KernelOptions = Pick<Parameters<typeof tf.layers.dense>[0], Key>;

interface Resolved {
  kernelInitializer?: { apply(shape: number[]): tf.Tensor; getClassName(): string };
  kernelRegularizer?: { apply(x: tf.Tensor): tf.Scalar };
  kernelConstraint?: { apply(x: tf.Tensor): tf.Tensor };
  activityRegularizer?: { apply(x: tf.Tensor): tf.Scalar };
}

const check: Check = [
  (value) => value === null || typeof value === 'string' || isObject(value),
  'a name or an object, as a dense layer takes',
];
export const KERNEL_CHECKS = Object.fromEntries(KEYS.map((key) => [key, check])) as Record<
  Key,
  Check
>;

/** The options that were given, as objects and as they are saved. Only a dense layer can tell. */
export function resolveKernelOptions(options: KernelOptions) {
  const given = KEYS.filter((key) => options[key]);
  const pick = (from: object) =>
    Object.fromEntries(given.map((key) => [key, Reflect.get(from, key)]));
  const dense = tf.layers.dense({ name: 'options', units: 1, ...pick(options) });
  const resolved: Resolved = pick(dense);
  if (resolved.kernelInitializer?.getClassName() === 'Zeros') {
    throw new RangeError('kernelInitializer must not give only zeros, which training cannot move.');
  }
  return { ...resolved, config: () => pick(dense.getConfig()) };
}

/** Holds the square of `root` to a constraint. TF.js's optimizers would pass over one, but they assign. */
export function constrainSquares(
  root: tf.Variable,
  constraint: Resolved['kernelConstraint'],
): void {
  const assign = root.assign.bind(root);
  root.assign = (next) =>
    tf.tidy(() => {
      const size = tf.sqrt(tf.relu(constraint!.apply(tf.square(next))));
      // An optimizer's momentum goes with the sign.
      assign(tf.where(tf.less(next, 0), tf.neg(size), size));
    });
}

/**
 * The penalty on a layer's outputs in one step of training, as a mean over the batch. TF.js has no
 * such thing: its own layers throw if they are given an `activityRegularizer`.
 */
export class ActivityLoss {
  private penalties: tf.Scalar[] = [];
  private tape?: unknown;

  constructor(private readonly regularizer: Resolved['activityRegularizer']) {}

  record(output: tf.Tensor): void {
    if (!isTaping() || output.size === 0) return;
    const { activeTape } = tf.engine().state;
    // What an earlier step did not take is of no use.
    if (activeTape !== this.tape) this.dispose();
    this.tape = activeTape;
    const batch = output.rank > 1 ? output.shape[0] : 1;
    this.penalties.push(
      tf.keep(tf.tidy(() => tf.div<tf.Scalar>(this.regularizer!.apply(output), batch))),
    );
  }

  /** The sum of what was recorded since the last call. */
  readonly take = (): tf.Scalar => {
    const total = tf.tidy(() => tf.addN([tf.scalar(0), ...this.penalties]));
    this.dispose();
    return total;
  };

  dispose(): void {
    tf.dispose(this.penalties.splice(0));
    this.tape = undefined;
  }
}
