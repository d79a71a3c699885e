import * as tf from '@tensorflow/tfjs';
import type { DenseMatrix } from '../matrix/types.js';
import { show } from '../util/show.js';
import { diagnose, type Warn } from '../util/warn.js';
import { lastAxis } from './common.js';
import { feedsOf, inputsOf } from './feeds.js';

export interface Target {
  layer: { name: string };
  /** Of a layer that is built. */
  features?: number;
}

/** A warning is due when more than this share of the data's absolute sum is negative. */
const MOST_CLIPPED = 0.1;

/** Turns the data of `adapt` into the rows that the layer would see. */
export class RowReader {
  private readonly receive: (input: unknown) => tf.Tensor[];
  private readonly sums = { kept: 0, clipped: 0 };
  private warned = false;

  constructor(
    private readonly target: Target,
    model?: tf.LayersModel,
  ) {
    const { layer } = target;
    const feeds = model ? feedsOf(model, layer) : [];
    if (model && feeds.length === 0) {
      throw new RangeError(`Layer ${layer.name} is not part of the model ${model.name}.`);
    }
    this.receive = (input) => {
      if (!model) return [toTensor(input)];
      const inputs = inputsOf(model, input).map(toTensor);
      return feeds.flatMap((feed) => feed(inputs));
    };
  }

  async read(input: unknown): Promise<DenseMatrix> {
    const rows = tf.tidy(() => tf.concat(this.receive(input).map((x) => this.asRows(x))));
    try {
      const values = new Float32Array(await rows.data());
      let [kept, clipped] = [0, 0];
      for (let k = 0; k < values.length; k++) {
        if (values[k] >= 0) kept += values[k];
        if (!(values[k] < 0)) continue;
        clipped -= values[k];
        values[k] = 0;
      }
      this.sums.kept += kept;
      this.sums.clipped += clipped;
      return { shape: rows.shape, values };
    } finally {
      rows.dispose();
    }
  }

  /** Warns, once at most, if much of what has been read was negative. */
  warnOfClipping(warn: Warn): void {
    const share = this.sums.clipped / (this.sums.clipped + this.sums.kept);
    if (this.warned || !(share > MOST_CLIPPED)) return;
    this.warned = true;
    const { name } = this.target.layer;
    const text =
      `Negative values make up ${Math.round(100 * share)}% of the data for layer ${name}, by ` +
      'absolute sum, and count as 0. Put a ReLU or softplus before the layer, or shift the data.';
    warn(diagnose('clipped-input', { layer: name, share }, text));
  }

  private asRows(x: tf.Tensor): tf.Tensor2D {
    const advice = " To give adapt a model's inputs, give it that model as the option model.";
    const features = lastAxis(this.target.layer, x.shape, this.target.features, advice);
    return tf.reshape(x, [x.size / features, features]);
  }
}

function toTensor(input: unknown): tf.Tensor {
  if (input instanceof tf.Tensor) return input;
  if (Array.isArray(input) || ArrayBuffer.isView(input)) return tf.tensor(input as tf.TensorLike);
  throw new TypeError(`adapt needs a tensor or a tf.data.Dataset of them; got ${show(input)}.`);
}
