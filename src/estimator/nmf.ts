import * as tf from '@tensorflow/tfjs';
import type { StopReason } from '../fit/types.js';
import { warnOfHalfFloats } from '../graph/half-floats.js';
import { multiply } from '../graph/ops.js';
import { transposeDense, type DenseMatrix } from '../matrix/dense.js';
import { toHostDense, type MatrixInput } from '../matrix/input.js';
import { checkCount } from '../model/checks.js';
import { decodeModel, encodeModel, type SavedModel } from '../model/format.js';
import { checkOptions, withDefaults, type Check } from '../util/option-checks.js';
import { readComponents, whole, type Known } from './dictionary.js';
import { encode } from './encode.js';
import { fitSamples } from './fit-samples.js';
import { fromSaved, toSaved, type Fitted } from './fitted.js';
import {
  FIT_CHECKS,
  FIT_DATASET_CHECKS,
  LOAD_CHECKS,
  resolveOptions,
  TRANSFORM_CHECKS,
  type Settings,
} from './options.js';
import { checkEntries, readSamples } from './samples.js';
import { score } from './score.js';
import { absorb } from './stream/absorb.js';
import { fitStream } from './stream/fit-stream.js';
import type {
  BatchSource,
  FitDatasetOptions,
  FitOptions,
  LoadOptions,
  NMFOptions,
  Score,
  TransformOptions,
} from './types.js';

/**
 * Learns non-negative components from samples given as rows, so that X ≈ codes · components.
 *
 * ```js
 * const nmf = await new NMF({ rank: 2 }).fit([[1, 0, 2], [0, 3, 1], [1, 3, 3]]);
 * const codes = await nmf.transform([[2, 3, 5]]);
 * ```
 */
export class NMF {
  private settings: Settings;
  private fitted?: Fitted;
  private known?: Known;
  private metadata?: SavedModel['metadata'];
  private tensor?: tf.Tensor2D;
  private isFitting = false;
  private isDisposed = false;

  constructor(options: NMFOptions) {
    this.settings = resolveOptions(options);
  }

  /** Opens what `toBytes` or the command line wrote. */
  static fromBytes(bytes: Uint8Array | ArrayBuffer, options: LoadOptions = {}): NMF {
    return NMF.fromSaved(decodeModel(bytes), options);
  }

  /** @internal */
  static fromSaved(saved: SavedModel, options: LoadOptions = {}): NMF {
    checkOptions(options, LOAD_CHECKS);
    const { dictionary, featureNames, componentNames } = saved;
    const { fixedComponents = [], ...kept } = saved.options;
    const [, rank] = dictionary.shape;
    const nmf = new NMF(withDefaults(options, { ...kept, rank, featureNames, componentNames }));
    nmf.settings = { ...nmf.settings, fixedComponents };
    if (fixedComponents.length > 0) nmf.known = { dictionary, components: fixedComponents };
    nmf.fitted = fromSaved(saved);
    nmf.metadata = saved.metadata;
    return nmf;
  }

  get rank(): number {
    return this.settings.rank;
  }

  get featureNames(): readonly string[] | undefined {
    return this.settings.featureNames;
  }

  get componentNames(): readonly string[] | undefined {
    return this.settings.componentNames;
  }

  /** rank × features. The estimator owns the tensor, and frees it when it fits again. */
  get components(): tf.Tensor2D {
    const { dictionary } = this.current();
    if (!this.tensor || this.tensor.isDisposed) this.tensor = tf.keep(transposed(dictionary));
    return this.tensor;
  }

  /** The costs of the last fit: by iteration from the start, or by epoch if it was streamed. */
  get history(): readonly number[] {
    return this.fitted?.history ?? [];
  }

  get stopReason(): StopReason | undefined {
    return this.fitted?.stopReason;
  }

  /** Learns the components of X (samples × features). */
  fit(X: MatrixInput, options: FitOptions = {}): Promise<this> {
    return this.update(options, FIT_CHECKS, async () => {
      const known = this.start(options.warmStart);
      const samples = await this.read(X, options.weights, this.featuresOf(known));
      return fitSamples(samples, known, this.settings, options);
    });
  }

  /** Learns from batches, holding a bounded number of samples at any time. */
  fitDataset(data: BatchSource, options: FitDatasetOptions = {}): Promise<this> {
    return this.update(options, FIT_DATASET_CHECKS, () => {
      const known = this.start(options.warmStart);
      const warm = options.warmStart ? this.fitted : undefined;
      const origin = { known, warm, features: this.featuresOf(known) };
      return fitStream(data, origin, this.settings, options);
    });
  }

  /** Moves the components towards one more batch. The first batch is fitted in full. */
  partialFit(X: MatrixInput, options: Pick<FitOptions, 'weights'> = {}): Promise<this> {
    return this.update(options, { weights: FIT_CHECKS.weights }, async () => {
      const { fitted, settings } = this;
      const known = this.start(true);
      const batch = await this.read(X, options.weights, this.featuresOf(known));
      return fitted ? absorb(fitted, batch, settings) : fitSamples(batch, known, settings);
    });
  }

  /** The codes of X, samples × rank. The components do not change. */
  async transform(X: MatrixInput, options: TransformOptions = {}): Promise<tf.Tensor2D> {
    return transposed(await this.apply(encode, X, options));
  }

  /** `fit`, then `transform`, so that training samples and later ones are encoded alike. */
  async fitTransform(X: MatrixInput, options: FitOptions = {}): Promise<tf.Tensor2D> {
    await this.fit(X, options);
    return this.transform(X, { weights: options.weights });
  }

  /** The samples that `codes` stand for, with an estimate of every missing entry. */
  async inverseTransform(codes: MatrixInput): Promise<tf.Tensor2D> {
    await this.prepare();
    const matrix = await toHostDense('codes', codes);
    const [count, width] = matrix.shape;
    if (width !== this.rank) {
      throw new RangeError(`codes has ${width} columns, but the rank is ${this.rank}.`);
    }
    checkEntries('codes', matrix);
    warnOfHalfFloats('inverseTransform', this.settings.onFallback);
    return tf.tidy(() => multiply(tf.tensor2d(matrix.values, [count, width]), this.components));
  }

  /** How well the components describe X. */
  score(X: MatrixInput, options: TransformOptions = {}): Promise<Score> {
    return this.apply(score, X, options);
  }

  /** The model as a file's contents, which every later release will open. */
  toBytes(): Uint8Array<ArrayBuffer> {
    return encodeModel({ ...toSaved(this.current(), this.settings), metadata: this.metadata });
  }

  dispose(): void {
    this.tensor?.dispose();
    this.fitted = this.known = this.tensor = undefined;
    this.isDisposed = true;
  }

  private async update(
    options: object,
    checks: Record<string, Check>,
    fit: () => Promise<Fitted>,
  ): Promise<this> {
    checkOptions(options, checks);
    if (this.isFitting) throw new Error('This NMF is being fitted already; await that call first.');
    this.isFitting = true;
    try {
      await this.prepare();
      const fitted = await fit();
      this.checkAlive();
      this.fitted = fitted;
      this.metadata = undefined;
      this.tensor?.dispose();
      return this;
    } finally {
      this.isFitting = false;
    }
  }

  private async apply<T>(
    run: (...args: Parameters<typeof encode>) => Promise<T>,
    X: MatrixInput,
    options: TransformOptions,
  ): Promise<T> {
    checkOptions(options, TRANSFORM_CHECKS);
    await this.prepare();
    const { dictionary } = this.current();
    const samples = await this.read(X, options.weights, dictionary.shape[0]);
    const result = await run(samples, dictionary, this.settings, options.signal);
    if (options.signal?.aborted) throw options.signal.reason;
    return result;
  }

  /** Reads the given components. If they are all there, the model can be used without a fit. */
  private async prepare(): Promise<void> {
    this.checkAlive();
    const { init, rank, featureNames } = this.settings;
    if (this.known || typeof init === 'string') return;
    const dictionary = await readComponents('init.components', init.components);
    checkCount('featureNames', featureNames, dictionary.shape[0], 'features');
    this.known = whole(dictionary);
    if (dictionary.shape[1] === rank) this.fitted ??= { dictionary, history: [] };
  }

  private start(warm = false): Known | undefined {
    return warm && this.fitted ? whole(this.fitted.dictionary) : this.known;
  }

  private featuresOf(known: Known | undefined): number | undefined {
    return known?.dictionary.shape[0] ?? this.featureNames?.length;
  }

  private read(X: MatrixInput, weights: MatrixInput | undefined, features?: number) {
    return readSamples(X, weights, { features, missing: this.settings.missing });
  }

  private current(): Fitted {
    this.checkAlive();
    if (!this.fitted) throw new Error('This NMF has no components yet: call fit() first.');
    return this.fitted;
  }

  private checkAlive(): void {
    if (this.isDisposed) throw new Error('This NMF has been disposed.');
  }
}

function transposed(matrix: DenseMatrix): tf.Tensor2D {
  const { shape, values } = transposeDense(matrix);
  return tf.tensor2d(values, [...shape]);
}
