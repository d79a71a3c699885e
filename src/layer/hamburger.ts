import * as tf from '@tensorflow/tfjs';
import { flip } from '../engines/graph/batched-step.js';
import { positive } from '../ops/inputs.js';
import { nmfStep, refuseLosses, STEP_CHECKS } from '../ops/step.js';
import { OPTION_CHECKS } from '../options/select.js';
import { product, products } from '../solvers/product.js';
import { untaped } from '../solvers/tape.js';
import { checkOptions, withDefaults } from '../util/option-checks.js';
import {
  LAYER_CHECKS,
  lastAxis,
  onlyShape,
  randomDictionary,
  type LayerOptions,
} from './common.js';

export interface NMFHamburgerOptions extends LayerOptions {
  /** The number of components in each sample's factorization. */
  rank: number;
  /** Default `'dna'`. */
  solver?: 'dna' | 'mu';
  /** Default 6. The gradient is that of the last. */
  iterations?: number;
  /** Seeds the start, which every sample and every call shares. Default 0. */
  seed?: number;
}

const { rank, seed } = OPTION_CHECKS;
const { solver, iterations } = STEP_CHECKS;
const CHECKS = { rank, solver, iterations, seed, ...LAYER_CHECKS };
const DEFAULTS = { solver: 'dna' as 'dna' | 'mu', iterations: 6, seed: 0 };

// Z. Geng et al., "Is Attention Better Than Matrix Decomposition?", ICLR 2021.
class NMFHamburger extends tf.layers.Layer {
  static readonly className = 'NMFHamburger';

  private readonly settings: typeof DEFAULTS & { rank: number };

  constructor(options: NMFHamburgerOptions) {
    refuseLosses('nmfHamburger', options);
    checkOptions(options, CHECKS, ['rank']);
    super(options);
    const { rank, solver, iterations, seed } = withDefaults(options, DEFAULTS);
    this.settings = { rank, solver, iterations, seed };
  }

  override computeOutputShape(inputShape: tf.Shape | tf.Shape[]): tf.Shape {
    const shape = onlyShape(this, inputShape);
    if (shape.length < 3) {
      throw new RangeError(
        `Layer ${this.name} needs inputs [batch, positions…, channels], with 3 axes or more; ` +
          `got shape ${JSON.stringify(shape)}.`,
      );
    }
    lastAxis(this, shape);
    return shape;
  }

  override call(inputs: tf.Tensor | tf.Tensor[]): tf.Tensor {
    const list = [inputs].flat();
    const shape = this.computeOutputShape(list.map((input) => input.shape)) as number[];
    if (list[0].size === 0) return tf.zeros(shape);
    return tf.tidy(() => {
      const V = tf.reshape<tf.Rank.R3>(list[0], [shape[0], -1, shape.at(-1)!]);
      const start = this.allButLastIteration(V);
      const { W, H } = nmfStep(V, start.W, start.H, { solver: this.settings.solver });
      return tf.reshape(products(W, H), shape);
    });
  }

  override getConfig(): tf.serialization.ConfigDict {
    return { ...super.getConfig(), ...this.settings };
  }

  /** Factors that the gradient takes as constants, so that its memory is that of one iteration. */
  private allButLastIteration(V: tf.Tensor3D) {
    const { rank, solver, iterations, seed } = this.settings;
    const [batch, positions, channels] = V.shape;
    // Only one tensor can leave `untaped`, so H's transpose rides below W.
    const joined = untaped(() => {
      const bases = tf.tensor2d(randomDictionary(channels, rank, seed).values, [channels, rank]);
      const overlaps = product(tf.reshape(positive(V), [-1, channels]), bases);
      let W = tf.reshape<tf.Rank.R3>(overlaps, [batch, positions, rank]);
      let H = tf.broadcastTo<tf.Rank.R3>(tf.transpose(bases), [batch, rank, channels]);
      if (iterations > 1) ({ W, H } = nmfStep(V, W, H, { solver, iterations: iterations - 1 }));
      return tf.concat([W, flip(H)], 1);
    });
    const [W, transposed] = tf.split<tf.Tensor3D>(joined, [positions, channels], 1);
    return { W, H: flip(transposed) };
  }
}

tf.serialization.registerClass(NMFHamburger);

/**
 * A layer that factorizes each sample `[positions…, channels]` on its own, and returns its
 * reconstruction at a low rank. It has no weights. Negative inputs count as 0.
 *
 * ```js
 * const layer = nmfHamburger({ rank: 4, inputShape: [14, 14, 32] });
 * ```
 */
export function nmfHamburger(options: NMFHamburgerOptions): tf.layers.Layer {
  return new NMFHamburger(options);
}
