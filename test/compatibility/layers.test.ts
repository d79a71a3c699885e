import * as tf from '@tensorflow/tfjs';
import '../../src/index.js';
import { relativeError } from '../support/problems.js';
import { frozen } from './releases.js';

describe.each<any>(frozen('layers.json'))('saved by %s', (_, models) => {
  test.each(Object.keys(models))('%s keeps its configuration and predictions', async (name) => {
    const { weights, configs, input, output, ...rest } = models[name];
    const weightData = new Uint8Array(Buffer.from(weights, 'base64')).buffer;
    const model = await tf.loadLayersModel(tf.io.fromMemory({ ...rest, weightData }));
    expect(model.layers.map((layer) => layer.getConfig())).toEqual(configs);
    const actual: any = await (model.predict(tf.tensor(input)) as tf.Tensor).array();
    // The coupled solver's codes are held to their minimum, and the others' to their steps.
    const bound = configs[0].solver === 'coupled' ? 1e-3 : 1e-5;
    expect(relativeError(actual.flat(), output.flat())).toBeLessThan(bound);
  });
});
