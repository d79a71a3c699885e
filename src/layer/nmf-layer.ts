import * as tf from '@tensorflow/tfjs';
import { hasCudaDevice } from '../engines/device.js';
import { readComponents } from '../estimator/dictionary.js';
import type { DenseMatrix, MatrixInput } from '../matrix/types.js';
import { isPlainKl, objectiveOf } from '../objective/objective.js';
import type { PenaltyOption } from '../objective/penalties/index.js';
import {
  CODES_CHECKS,
  codesSettings,
  encodeRows,
  type CodesSettings,
  type NMFCodesOptions,
} from '../ops/codes.js';
import { turnsFor } from '../ops/overlap.js';
import { isDefault, OPTION_CHECKS } from '../options/select.js';
import { Constants } from '../solvers/constant-tensors.js';
import { checkOptions } from '../util/option-checks.js';
import { learnDictionary, type AdaptData, type AdaptOptions } from './adapt.js';
import {
  alongLastAxis,
  LAYER_CHECKS,
  lastAxis,
  randomDictionary,
  withLastAxis,
  type LayerOptions,
} from './common.js';
import { signIn } from './encoders-by-name.js';
import {
  ActivityLoss,
  constrainSquares,
  KERNEL_CHECKS,
  resolveKernelOptions,
  type KernelOptions,
} from './kernel-options.js';

export interface NMFLayerOptions extends LayerOptions, NMFCodesOptions, KernelOptions {
  /** The number of components, and so the size of the output's last axis. */
  rank: number;
  /** Seeds the first dictionary, and `adapt`. Default 0. */
  seed?: number;
}

const { rank, seed } = OPTION_CHECKS;
const CHECKS = { rank, ...CODES_CHECKS, seed, ...KERNEL_CHECKS, ...LAYER_CHECKS };

/** What `iterations` means without a solver, gradient, loss or l2H, in programs and in saved models. */
const UNROLLED_MU = { solver: 'mu', gradient: 'unrolled' } as const;

/** Saving lowers the case of keys, and would not bring `l1H` back. */
const CONFIG_KEYS: Record<PenaltyOption<'H'>, string> = { l1H: 'codePenalty', l2H: 'codeRidge' };

/** See {@link nmfLayer}. */
export class NMFLayer extends tf.layers.Layer {
  static readonly className = 'NMFLayer';

  readonly rank: number;
  private readonly settings: CodesSettings;
  private readonly seed: number;
  private readonly kernelOptions: ReturnType<typeof resolveKernelOptions>;
  private readonly activityLoss?: ActivityLoss;
  /**
   * The square root of the dictionary. No step of an optimizer can
   * make a square negative; and in the roots, the KL cost is about as steep for a faint entry as
   * for a strong one.
   */
  private root?: tf.LayerVariable;
  /** A dictionary that came before the layer was built. */
  private pending?: DenseMatrix;
  /** For CUDA, where the host waits for each upload. */
  private readonly constants = new Constants();

  constructor(options: NMFLayerOptions) {
    checkOptions(options, CHECKS, ['rank']);
    super(options);
    const { rank, seed = 0, iterations, solver, gradient, loss } = options;
    this.rank = rank;
    this.seed = seed;
    const isPlain = loss === undefined && isPlainKl(objectiveOf(options));
    const alone = iterations && !solver && !gradient && isPlain;
    this.settings = codesSettings(alone ? { ...options, ...UNROLLED_MU } : options);
    this.supportsMasking = true;
    this.kernelOptions = resolveKernelOptions(options);
    const { kernelRegularizer, activityRegularizer } = this.kernelOptions;
    if (kernelRegularizer)
      this.addLoss(() => tf.tidy(() => kernelRegularizer.apply(this.dictionary())));
    this.activityLoss = activityRegularizer && new ActivityLoss(activityRegularizer);
    if (this.activityLoss) this.addLoss(this.activityLoss.take);
  }

  /** Learns the dictionary from samples like the layer's inputs, before or after it is built. */
  async adapt(data: AdaptData, options: AdaptOptions = {}): Promise<void> {
    this.assertNotDisposed();
    const { rank, seed } = this;
    const target = { layer: this, features: this.root && this.features, rank, seed };
    const { loss } = this.settings;
    this.setDictionary(await learnDictionary(data, { ...target, loss }, options));
  }

  /** A new tensor, rank × features, which the caller must dispose. */
  getComponents(): tf.Tensor2D {
    return tf.tidy(() => tf.transpose(this.dictionary()));
  }

  /** Takes rank × features values, such as an estimator's `components`. */
  async setComponents(components: MatrixInput): Promise<void> {
    this.setDictionary(await readComponents('components', components));
  }

  private setDictionary(dictionary: DenseMatrix): void {
    this.assertNotDisposed();
    const [features, rank] = dictionary.shape;
    const expected = this.root?.shape[0] ?? features;
    if (rank !== this.rank || features !== expected) {
      throw new RangeError(
        `components is ${rank}×${features}, but layer ${this.name} needs ${this.rank}×${expected}.`,
      );
    }
    if (this.root) this.write(dictionary);
    else this.pending = dictionary;
  }

  /** @internal features × rank. Call it inside `tf.tidy`. */
  dictionary(): tf.Tensor2D {
    if (this.root) return tf.square(this.root.read() as tf.Tensor2D);
    if (this.pending) return tf.tensor2d(this.pending.values, [...this.pending.shape]);
    throw new Error(`Layer ${this.name} has no components yet: adapt it, or add it to a model.`);
  }

  /** @internal */
  get features(): number | undefined {
    return (this.root ?? this.pending)?.shape[0] ?? undefined;
  }

  override build(inputShape: tf.Shape | tf.Shape[]): void {
    const features = lastAxis(this, inputShape, this.features);
    const { kernelInitializer, kernelConstraint } = this.kernelOptions;
    const shape = [features, this.rank];
    const root = (this.root = this.addWeight('root', shape, 'float32', tf.initializers.zeros()));
    if (kernelConstraint) constrainSquares(root.read() as tf.Variable, kernelConstraint);
    if (this.pending || !kernelInitializer) {
      this.write(this.pending ?? randomDictionary(features, this.rank, this.seed));
    } else tf.tidy(() => void root.write(tf.sqrt(tf.abs(kernelInitializer.apply(shape)))));
    this.pending = undefined;
    this.built = true;
  }

  override computeOutputShape(inputShape: tf.Shape | tf.Shape[]): tf.Shape {
    lastAxis(this, inputShape, this.features);
    return withLastAxis(inputShape, this.rank);
  }

  override call(inputs: tf.Tensor | tf.Tensor[]): tf.Tensor {
    const { settings } = this;
    const constants = hasCudaDevice(tf.backend()) ? this.constants : undefined;
    const codes = alongLastAxis(this, inputs, this.features, this.rank, (samples) => {
      const turns = turnsFor(this.root!.read(), (root) => root * root, settings);
      return encodeRows({ samples, dictionary: this.dictionary() }, settings, turns, constants);
    });
    this.activityLoss?.record(codes);
    return codes;
  }

  protected override disposeWeights(): number {
    this.constants.dispose();
    this.activityLoss?.dispose();
    return super.disposeWeights();
  }

  override getConfig(): tf.serialization.ConfigDict {
    const { rank, seed } = this;
    const { solver, gradient, iterations, loss, l1H, objective } = this.settings;
    // A release that knows only unrolled MU opens that, and refuses these two keys.
    const implied = solver === UNROLLED_MU.solver && gradient === UNROLLED_MU.gradient;
    const method: tf.serialization.ConfigDict = implied ? {} : { solver, gradient };
    // Likewise, a release that knows only plain KL refuses these.
    const cost: tf.serialization.ConfigDict = isDefault('loss', { loss }) ? {} : { loss };
    for (const { option, weight } of objective.penalties)
      cost[CONFIG_KEYS[option as PenaltyOption<'H'>]] = weight;
    signIn(this);
    const own = { rank, ...method, ...cost, iterations, seed, codePenalty: l1H };
    return { ...super.getConfig(), ...own, ...this.kernelOptions.config() };
  }

  static override fromConfig<T extends tf.serialization.Serializable>(
    cls: tf.serialization.SerializableConstructor<T>,
    config: tf.serialization.ConfigDict,
  ): T {
    const optionOf = (key: string) => Object.entries(CONFIG_KEYS).find(([, it]) => it === key)?.[0];
    const options = Object.entries(config).map(([key, value]) => [optionOf(key) ?? key, value]);
    const layer = new cls(Object.fromEntries(options));
    signIn(layer as unknown as NMFLayer);
    return layer;
  }

  private write({ shape, values }: DenseMatrix): void {
    tf.tidy(() => void this.root!.write(tf.tensor2d(values.map(Math.sqrt), [...shape])));
  }
}

tf.serialization.registerClass(NMFLayer);

/**
 * A layer from `[..., features]` to non-negative codes `[..., rank]`: for each sample, the mix of
 * the dictionary's components that is closest to it under the `loss`. Negative inputs count as 0.
 *
 * ```js
 * const layer = nmfLayer({ rank: 16, inputShape: [784] });
 * await layer.adapt(images);
 * const model = tf.sequential({ layers: [layer, tf.layers.dense({ units: 10 })] });
 * ```
 */
export function nmfLayer(options: NMFLayerOptions): NMFLayer {
  return new NMFLayer(options);
}
