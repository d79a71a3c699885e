import * as tf from '@tensorflow/tfjs-core';
import { dropsAny, observed, type AnyData, type Data } from '../analysis/filter.js';
import { checkZeros } from '../fit/loss-data.js';
import { toHost } from '../matrix/input.js';
import type { Shape } from '../matrix/limits.js';
import { checkEntries } from '../matrix/measure.js';
import { isOnDisk, transpose } from '../matrix/storage.js';
import type { DenseMatrix, DiskMatrix, HostMatrix, MatrixInput } from '../matrix/types.js';
import { plan } from '../objective/plan.js';
import type { LossFunction } from '../objective/losses/index.js';
import type { Settings } from './options.js';

/** Checked data of the estimator's own, turned as `factorize` takes it: samples are columns. */
export type Samples = Data;

export interface Expected {
  features?: number;
  missing?: 'nan';
  /** Refuses the zeros that this loss cannot fit. */
  loss?: LossFunction;
  /** What errors call the data. Default X. */
  name?: string;
}

/** What the settings ask of the data. What a filter will leave out may hold zeros under any loss. */
export const expectedBy = ({ missing, objective, filter }: Settings): Expected => ({
  missing,
  loss: dropsAny(filter) ? undefined : objective.loss,
});

/** Checks and copies samples given as rows. Errors name places as the caller has them. */
export async function readSamples(
  input: MatrixInput,
  givenWeights: MatrixInput | undefined,
  { features, missing, loss, name = 'X' }: Expected,
): Promise<Samples> {
  const X = await toRows(name, input);
  checkWidth(name, X.shape, features);
  checkEntries(name, X, missing === 'nan');
  if (loss && !givenWeights) checkZeros(name, { data: X }, loss);
  if (!givenWeights) return { V: transpose(X) };

  const weights = await toRows('weights', givenWeights);
  const [shape, expected] = [shapeOf(givenWeights, weights), shapeOf(input, X)];
  if (shape !== expected) throw new RangeError(`weights is ${shape}, but ${name} is ${expected}.`);
  checkEntries('weights', weights);
  if (loss) checkZeros(name, { data: X, weights }, loss);
  const samples = { V: transpose(X), weights: transpose(weights) };
  // Whatever stands in an entry of weight 0 must not reach the sums that set scales and floors.
  return { ...samples, V: observed(samples) };
}

/** `readSamples` for the calls that also take a matrix on disk. */
export async function readAnySamples(
  X: MatrixInput | DiskMatrix,
  weights: MatrixInput | undefined,
  features: number | undefined,
  settings: Settings,
): Promise<AnyData> {
  if (!isOnDisk(X)) return readSamples(X, weights, { features, ...expectedBy(settings) });
  plan(settings.objective, { kernels: settings.kernels, weights, storage: 'disk' });
  checkWidth('X', X.shape, features);
  return { V: X.transpose() };
}

function checkWidth(name: string, [count, width]: Shape, features?: number): void {
  if (features === undefined || width === features) return;
  const hint = count === features ? ' Samples must be rows.' : '';
  throw new RangeError(`${name} has ${width} features, but the model has ${features}.${hint}`);
}

/** As `toHost`, but a tensor may be [..., features]: all its leading dimensions count samples. */
export async function toRows(name: string, input: MatrixInput): Promise<HostMatrix> {
  if (!(input instanceof tf.Tensor) || input.isDisposed || [0, 2].includes(input.rank)) {
    return toHost(name, input);
  }
  const count = tf.util.sizeFromShape(input.shape.slice(0, -1));
  const rows = tf.reshape(input, [count, input.shape[input.rank - 1]]);
  return toHost(name, rows).finally(() => rows.dispose());
}

/** `rows` as a tensor with the leading dimensions of `like`. */
export function toTensor({ shape, values }: DenseMatrix, like?: unknown): tf.Tensor {
  return tf.tensor(values, [...leadingShape(like, shape[0]), shape[1]]);
}

export function leadingShape(input: unknown, count: number): number[] {
  return input instanceof tf.Tensor ? input.shape.slice(0, -1) : [count];
}

function shapeOf(input: MatrixInput, { shape: [count, width] }: HostMatrix): string {
  return [...leadingShape(input, count), width].join('×');
}
