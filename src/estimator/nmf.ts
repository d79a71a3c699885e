import * as tf from '@tensorflow/tfjs-core';
import type { Explanation, ExplainOptions } from '../analysis/explain.js';
import { featureCount, type Recipe } from '../features/recipe.js';
import { whole, type Known } from '../fit/known.js';
import type { StopReason } from '../fit/types.js';
import { warnOfHalfFloats } from '../engines/graph/half-floats.js';
import { checkEntries } from '../matrix/measure.js';
import { storageOf } from '../matrix/storage.js';
import type { DiskMatrix, MatrixInput } from '../matrix/types.js';
import type { Loss } from '../objective/losses/index.js';
import { checksIn } from '../options/select.js';
import { multiply } from '../solvers/ops.js';
import { transposeDense } from '../matrix/dense.js';
import { decodeModel, encodeModel, type SavedModel } from '../model/format.js';
import { checkOptions, withDefaults, type Check } from '../util/option-checks.js';
import { applyModel, explainApplied, score, type Applied } from './apply.js';
import { checkStreamable, fitFiltered } from './fit-filtered.js';
import { fitSamples } from './fit-samples.js';
import { fromSaved, toSaved, type Fitted } from './fitted.js';
import { readInit, warnOfFreeNames } from './init.js';
import {
  EXPLAIN_SAMPLES_CHECKS,
  FIT_CHECKS,
  FIT_DATASET_CHECKS,
  resolveOptions,
  TRANSFORM_CHECKS,
  withFound,
  type Settings,
} from './options.js';
import { batchFactorsOf, type BatchFactors } from './prepare/prepared.js';
import {
  expectedBy,
  leadingShape,
  readAnySamples,
  readSamples,
  toRows,
  toTensor,
} from './samples.js';
import { absorb } from './stream/absorb.js';
import { fitStream } from './stream/fit-stream.js';
import type {
  BatchSource,
  FitDatasetOptions,
  FitOptions,
  LoadOptions,
  NMFOptions,
  Score,
  ShapedLike,
  TransformOptions,
  WithAutoRank,
} from './types.js';

type AnyInput = MatrixInput | DiskMatrix;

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

  constructor(options: WithAutoRank<NMFOptions>) {
    this.settings = resolveOptions(options);
  }

  /** Opens what `toBytes` or the command line wrote. */
  static fromBytes(bytes: Uint8Array | ArrayBuffer, options: LoadOptions = {}): NMF {
    return NMF.fromSaved(decodeModel(bytes), options);
  }

  /** @internal */
  static fromSaved(saved: SavedModel, options: LoadOptions = {}): NMF {
    checkOptions(options, checksIn('load'));
    const { dictionary, featureNames, componentNames, recipe } = saved;
    // The file has the options that its preset stood for.
    const { fixedComponents = [], preset, ...kept } = saved.options;
    const [, rank] = dictionary.shape;
    const nmf = new NMF(
      withDefaults(options, { ...kept, rank, featureNames, componentNames, recipe }),
    );
    nmf.settings = { ...nmf.settings, fixedComponents, preset };
    if (fixedComponents.length > 0) nmf.known = { dictionary, components: fixedComponents };
    nmf.fitted = fromSaved(saved);
    nmf.metadata = saved.metadata;
    return nmf;
  }

  /** Under `rank: 'auto'`, it is known once there has been a fit. */
  get rank(): number {
    return this.settings.findsRank ? this.current().dictionary.shape[1] : this.settings.rank;
  }

  /** That of the negative binomial, as it was given or as the last fit estimated it. */
  get dispersion(): number | undefined {
    return this.settings.dispersion ?? this.fitted?.dispersion;
  }

  /** After a `consensus`, the share of the starts that found each component. */
  get stability(): readonly number[] | undefined {
    return this.fitted?.stability;
  }

  get loss(): Loss {
    return this.settings.loss;
  }

  get featureNames(): readonly string[] | undefined {
    return this.settings.featureNames;
  }

  get componentNames(): readonly string[] | undefined {
    return this.settings.componentNames;
  }

  get recipe(): Recipe | undefined {
    return this.settings.recipe;
  }

  /** rank × features. The estimator owns the tensor, and frees it when it fits again. */
  get components(): tf.Tensor2D {
    const { dictionary } = this.current();
    if (!this.tensor || this.tensor.isDisposed) {
      this.tensor = tf.keep(toTensor(transposeDense(dictionary)) as tf.Tensor2D);
    }
    return this.tensor;
  }

  /** The factors that `fit` learned, if it was given `batch`. A feature that was left out has zeros. */
  get batchFactors(): BatchFactors | undefined {
    return batchFactorsOf(this.fitted?.preparation);
  }

  /** The costs of the last fit: by iteration from the start, or by epoch if it was streamed. */
  get history(): readonly number[] {
    return this.fitted?.history ?? [];
  }

  get stopReason(): StopReason | undefined {
    return this.fitted?.stopReason;
  }

  /** Learns the components of X (samples × features). */
  fit(X: AnyInput, options: FitOptions = {}): Promise<this> {
    return this.update(options, FIT_CHECKS, async () => {
      const known = this.start(options.warmStart);
      const samples = await readAnySamples(
        X,
        options.weights,
        this.featuresOf(known),
        this.settings,
      );
      const rank = known ? this.rank : this.settings.rank;
      return fitFiltered(samples, known, { ...this.settings, rank }, options);
    });
  }

  /** Learns from batches, holding a bounded number of samples at any time. */
  fitDataset(data: BatchSource, options: FitDatasetOptions = {}): Promise<this> {
    return this.update(options, FIT_DATASET_CHECKS, () => {
      const known = this.start(options.warmStart);
      const warm = options.warmStart ? this.fitted : undefined;
      checkStreamable('fitDataset', this.settings, warm);
      const origin = { known, warm, features: this.featuresOf(known) };
      return fitStream(data, origin, this.settings, options);
    });
  }

  /** Moves the components towards one more batch. The first batch is fitted in full. */
  partialFit(X: MatrixInput, options: Pick<FitOptions, 'weights'> = {}): Promise<this> {
    return this.update(options, { weights: FIT_CHECKS.weights }, async () => {
      const { fitted, settings } = this;
      checkStreamable('partialFit', settings, fitted);
      const known = this.start(true);
      const batch = await this.read(X, options.weights, this.featuresOf(known));
      return fitted ? absorb(fitted, batch, settings) : fitSamples(batch, known, settings);
    });
  }

  /** The codes of X, samples × rank. The components do not change. */
  async transform<X extends AnyInput>(X: X, options?: TransformOptions): Promise<ShapedLike<X>> {
    const { H } = await this.apply(X, options, TRANSFORM_CHECKS, async ({ own }) => own);
    return toTensor(transposeDense(H), X) as ShapedLike<X>;
  }

  /** `fit`, then `transform`, so that training samples and later ones are encoded alike. */
  async fitTransform<X extends AnyInput>(X: X, options: FitOptions = {}): Promise<ShapedLike<X>> {
    await this.fit(X, options);
    return this.transform(X, { weights: options.weights, batch: options.batch });
  }

  /** The samples that `codes` stand for, with an estimate of every missing entry. */
  async inverseTransform<X extends MatrixInput>(codes: X): Promise<ShapedLike<X>> {
    await this.prepare();
    const matrix = storageOf(await toRows('codes', codes)).toDense('codes');
    const [count, width] = matrix.shape;
    if (width !== this.rank) {
      throw new RangeError(`codes has ${width} columns, but the rank is ${this.rank}.`);
    }
    checkEntries('codes', matrix);
    warnOfHalfFloats('inverseTransform', this.settings.onFallback);
    return tf.tidy(() => {
      const rows = multiply(toTensor(matrix) as tf.Tensor2D, this.components);
      return tf.reshape(rows, [...leadingShape(codes, count), rows.shape[1]]);
    }) as ShapedLike<X>;
  }

  /** How well the components describe X. */
  score(X: AnyInput, options?: TransformOptions): Promise<Score> {
    return this.apply(X, options, TRANSFORM_CHECKS, score);
  }

  /** Each sample's shares and quality of fit, and each component's size and top features. */
  explain(X: AnyInput, options?: TransformOptions & ExplainOptions): Promise<Explanation> {
    return this.apply(X, options, EXPLAIN_SAMPLES_CHECKS, explainApplied);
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
      warnOfFreeNames(this.settings);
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
    X: AnyInput,
    options: TransformOptions = {},
    checks: Record<string, Check>,
    finish: (applied: Applied) => Promise<T>,
  ): Promise<T> {
    checkOptions(options, checks);
    await this.prepare();
    const settings = withFound(this.settings, { rank: this.rank, dispersion: this.dispersion });
    const result = await applyModel(X, this.current(), settings, options, finish);
    if (options.signal?.aborted) throw options.signal.reason;
    return result;
  }

  /** Reads the given components. If they are all there, and no scale is to be learned, it needs no fit. */
  private async prepare(): Promise<void> {
    this.checkAlive();
    const { init, rank, scale } = this.settings;
    if (this.known || typeof init === 'string') return;
    const { dictionary, featureNames } = await readInit(init, this.settings);
    this.settings = { ...this.settings, featureNames };
    this.known = whole(dictionary);
    if (dictionary.shape[1] === rank && scale === 'none')
      this.fitted ??= { dictionary, history: [] };
  }

  private start(warm = false): Known | undefined {
    return warm && this.fitted ? whole(this.fitted.dictionary) : this.known;
  }

  private featuresOf(known: Known | undefined): number | undefined {
    const { featureNames, recipe } = this.settings;
    return known?.dictionary.shape[0] ?? featureNames?.length ?? (recipe && featureCount(recipe));
  }

  private read(X: MatrixInput, weights: MatrixInput | undefined, features?: number) {
    return readSamples(X, weights, { features, ...expectedBy(this.settings) });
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
