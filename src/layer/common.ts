import * as tf from '@tensorflow/tfjs';
import { warnOfHalfFloats } from '../engines/graph/half-floats.js';
import type { DenseMatrix } from '../matrix/types.js';
import { asFloats } from '../ops/inputs.js';
import type { Check } from '../util/option-checks.js';
import { createRandom } from '../util/random.js';

/** The options that every TF.js layer takes. */
export type LayerOptions = NonNullable<ConstructorParameters<typeof tf.layers.Layer>[0]>;

/** TF.js checks these itself. */
const any: Check = [() => true, ''];

export const LAYER_CHECKS: Record<keyof LayerOptions | 'customObjects', Check> = {
  inputShape: any,
  batchInputShape: any,
  batchSize: any,
  dtype: any,
  inputDType: any,
  name: any,
  trainable: any,
  weights: any,
  // Loading a model adds this to every layer's options.
  customObjects: any,
};

type Shapes = tf.Shape | tf.Shape[];

const listOf = (shapes: Shapes) => (Array.isArray(shapes[0]) ? shapes : [shapes]) as tf.Shape[];

/** The shape of a layer's one input. */
export function onlyShape({ name }: { name: string }, shapes: Shapes): tf.Shape {
  const [shape, ...others] = listOf(shapes);
  if (others.length > 0) {
    throw new RangeError(`Layer ${name} takes one input; got ${others.length + 1}.`);
  }
  return shape;
}

/** The size of the last axis of a layer's one input. */
export function lastAxis(
  layer: { name: string },
  shapes: Shapes,
  expected?: number,
  advice = '',
): number {
  const shape = onlyShape(layer, shapes);
  const size = shape.at(-1);
  if (!size || size !== (expected ?? size)) {
    throw new RangeError(
      `Layer ${layer.name} needs inputs whose last axis has ${expected ? `size ${expected}` : 'a fixed size'}; ` +
        `got shape ${JSON.stringify(shape)}.${advice}`,
    );
  }
  return size;
}

export function withLastAxis(shapes: Shapes, size: number): tf.Shape {
  return [...listOf(shapes)[0].slice(0, -1), size];
}

/** Applies a function of rows to the last axis of a layer's input, taking it from size to size. */
export function alongLastAxis(
  layer: { name: string },
  inputs: tf.Tensor | tf.Tensor[],
  from: number | undefined,
  to: number,
  map: (rows: tf.Tensor2D) => tf.Tensor2D,
): tf.Tensor {
  const list = [inputs].flat();
  const shapes = list.map(({ shape }) => shape);
  const size = lastAxis(layer, shapes, from);
  const shape = withLastAxis(shapes, to) as number[];
  if (list[0].size === 0) return tf.zeros(shape);
  warnOfHalfFloats('NMF layers');
  return tf.tidy(() => tf.reshape(map(tf.reshape(asFloats(list[0]), [-1, size])), shape));
}

/** Components that each sum to about 1. */
export function randomDictionary(features: number, rank: number, seed: number): DenseMatrix {
  const random = createRandom(seed);
  const values = new Float32Array(features * rank).map(() => (3 * random() ** 2) / features);
  return { shape: [features, rank], values };
}
