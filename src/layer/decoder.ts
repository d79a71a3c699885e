import * as tf from '@tensorflow/tfjs';
import { product } from '../solvers/product.js';
import { checkOptions, isObject, type Check } from '../util/option-checks.js';
import {
  alongLastAxis,
  LAYER_CHECKS,
  lastAxis,
  withLastAxis,
  type LayerOptions,
} from './common.js';
import { signedIn } from './encoders-by-name.js';
import { NMFLayer } from './nmf-layer.js';

export interface NMFDecoderOptions extends LayerOptions {
  /** The layer whose dictionary to share. */
  encoder: NMFLayer;
}

type Layer = tf.layers.Layer;

/** How a saved model refers to the encoder. Of all strings, saving keeps only a `name` as it is. */
type Reference = { name: string };

// Unlike `instanceof`, this holds across the ESM and CommonJS builds.
const isEncoder = (value: unknown): value is NMFLayer =>
  (value as Partial<Layer> | undefined)?.getClassName?.() === NMFLayer.className;

const encoder: Check = [
  (value) => isEncoder(value) || (isObject(value) && Object.keys(value).join() === 'name'),
  'a layer from nmfLayer()',
];

class NMFDecoder extends tf.layers.Layer {
  static readonly className = 'NMFDecoder';

  private encoder: NMFLayer | Reference;

  constructor(options: NMFDecoderOptions) {
    checkOptions(options, { encoder, ...LAYER_CHECKS }, ['encoder']);
    super(options);
    const given: NMFLayer | Reference = options.encoder;
    const loaded = signedIn(given.name);
    this.encoder = !isEncoder(given) && isEncoder(loaded) ? loaded : given;
    this.supportsMasking = true;
  }

  override computeOutputShape(inputShape: tf.Shape | tf.Shape[]): tf.Shape {
    const { rank, features } = this.source();
    lastAxis(this, inputShape, rank);
    return withLastAxis(inputShape, features);
  }

  override call(inputs: tf.Tensor | tf.Tensor[]): tf.Tensor {
    const { encoder, rank, features } = this.source();
    return alongLastAxis(this, inputs, rank, features, (codes) =>
      product(tf.relu(codes), encoder.getComponents()),
    );
  }

  override getConfig(): tf.serialization.ConfigDict {
    const { name } = this.encoder;
    // If the encoder that feeds it has not signed in, no model is being saved.
    const isAlone = !signedIn(name) && (!this.built || findEncoder([this], name) === this.encoder);
    if (!isAlone && signedIn(name) !== this.encoder) {
      throw new Error(
        `Layer ${this.name} cannot be saved, since its encoder, ${name}, does not come before it ` +
          'in the same model. For a decoder on its own, use a dense layer with no bias and the ' +
          'weights [encoder.getComponents()].',
      );
    }
    return { ...super.getConfig(), encoder: { name } };
  }

  private source() {
    const { encoder } = this;
    if (!isEncoder(encoder) || !encoder.features) {
      throw new Error(`Layer ${this.name} must come after its encoder, ${encoder.name}.`);
    }
    return { encoder, rank: encoder.rank, features: encoder.features };
  }
}

tf.serialization.registerClass(NMFDecoder);

/**
 * A layer from codes `[..., rank]` back to `[..., features]`. It has no weights of its own: it
 * uses, and trains, the encoder's dictionary. Negative codes count as 0.
 *
 * ```js
 * const encoder = nmfLayer({ rank: 16, inputShape: [784] });
 * const model = tf.sequential({ layers: [encoder, nmfDecoder({ encoder })] });
 * ```
 */
export function nmfDecoder(options: NMFDecoderOptions): tf.layers.Layer {
  return new NMFDecoder(options);
}

/** Looks among the layers that feed `start`, and inside those that are models or wrappers. */
function findEncoder(start: Layer[], name: string): NMFLayer | undefined {
  const reached = new Set(start);
  for (const layer of reached) {
    if (isEncoder(layer) && layer.name === name) return layer;
    const { layers = [], layer: wrapped } = layer as { layers?: Layer[]; layer?: Layer };
    const feeding = layer.inboundNodes.flatMap((node) => node.inboundLayers);
    for (const next of [...feeding, ...layers, wrapped]) if (next) reached.add(next);
  }
  return undefined;
}
