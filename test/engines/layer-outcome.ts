import * as tf from '@tensorflow/tfjs';
import { klLoss, nmfDecoder, nmfLayer } from '../../src/index.js';

/** An autoencoder's numbers on the current backend, with an empty sample, feature and component. */
export async function layerOutcome() {
  const samples = tf.tensor2d([0, 0, 0, 0, 0, 0, 0, 5, -1, 2, 1, 0, 1, 2, 3, 4], [4, 4]);
  const encoder = nmfLayer({ rank: 3, iterations: 3, inputShape: [4] });
  await encoder.setComponents(tf.tensor2d([1, 0, 2, 0, 0, 0, 0, 0, 0, 3, 1, 0], [3, 4]));
  const model = tf.sequential({ layers: [encoder, nmfDecoder({ encoder })] });
  const x = tf.variable(samples);
  const [root] = encoder.getWeights() as tf.Variable[];
  const { value, grads } = tf.variableGrads(
    () => tf.sum(klLoss(samples.mul([1, 1, 1, 0]), model.apply(x) as tf.Tensor)),
    [x, root],
  );
  const read = async (tensor) => Array.from<number>(await tensor.data());
  return {
    codes: await read(encoder.apply(x)),
    loss: await read(value),
    toInput: await read(grads[x.name]),
    toRoot: await read(grads[root.name]),
  };
}
