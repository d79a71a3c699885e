import * as tf from '@tensorflow/tfjs';
import { klLoss, NMF, nmfDecoder, nmfLayer } from '../../src/index.js';
import { makeSamples, take } from '../estimator/support.js';
import { makeProblem, relativeError } from '../support/problems.js';
import { table, type Rows } from '../support/reference.js';

async function built(components: Rows, options = {}) {
  const features = components[0].length;
  const layer = nmfLayer({ rank: components.length, inputShape: [features], ...options });
  await layer.setComponents(components);
  return { layer, model: tf.sequential({ layers: [layer] }) };
}

export const run = (layer, input) => take(tf.tidy(() => layer.apply(tf.tensor(input))));

/** The gradients of a weighted sum of the codes, to the input and to the layer's weight. */
async function gradients(layer, rows: Rows, weights: Rows) {
  const x = tf.tidy(() => tf.variable(tf.tensor2d(rows)));
  const [root] = layer.getWeights();
  const { value, grads } = tf.variableGrads(
    () => tf.sum(tf.mul(layer.apply(x), weights)),
    [x, root],
  );
  tf.dispose([value, x]);
  return [await take(grads[x.name]), await take(grads[root.name])];
}

async function differences(at: Rows, f: (rows: Rows) => Promise<number>) {
  const result = at.map((row) => [...row]);
  for (const [i, row] of at.entries()) {
    for (const [j, value] of row.entries()) {
      const step = 0.01 * value;
      const moved = (by: number) => at.with(i, row.with(j, value + by));
      result[i][j] = ((await f(moved(step))) - (await f(moved(-step)))) / (2 * step);
    }
  }
  return result;
}

/** What must hold on every backend. Nothing here reads a tensor synchronously. */
export function layerSuite() {
  const { V: X, H: start, W: mix } = makeProblem(2, 4, 2);

  test.each([{ iterations: 1 }, { iterations: 6, l1H: 0.5 }, { l1H: 0.5 }])(
    'gradients match finite differences: %j',
    async (options) => {
      const rows = X.map((row) => row.map((x) => x + 1));
      const { layer, model } = await built(start, options);
      const output = async (input: Rows) =>
        (await run(layer, input)).flat().reduce((sum, code, k) => sum + code * mix.flat()[k], 0);
      const [toInput, toRoot] = await gradients(layer, rows, mix);
      expect(relativeError(toInput, await differences(rows, output))).toBeLessThan(2e-3);
      const expected = await differences((await layer.getWeights()[0].array()) as Rows, (root) => {
        tf.tidy(() => layer.setWeights([tf.tensor2d(root)]));
        return output(rows);
      });
      expect(relativeError(toRoot, expected)).toBeLessThan(2e-3);
      model.dispose();
    },
  );

  test.each([
    [
      'an empty feature and component',
      [
        [1, 0, 2, 0],
        [0, 0, 0, 0],
        [0, 3, 1, 0],
      ],
    ],
    ['an empty dictionary', table(3, 4, () => 0)],
  ])('codes and gradients are finite at zeros, with %s', async (_, components) => {
    const rows = [
      [0, 0, 0, 0],
      [0, 0, 0, 5],
      [1, 0, 0, 0],
      [-1, 2, 0, 3],
      [1e-25, 0, 1e-25, 0],
      [1e15, 0, 1, 0],
    ];
    const { layer, model } = await built(components);
    const codes = await run(layer, rows);
    const all = [
      codes,
      await gradients(
        layer,
        rows,
        table(6, 3, (t, r) => 1 + t - r),
      ),
    ];
    expect(all.flat(3).filter((value) => !Number.isFinite(value))).toEqual([]);
    expect(codes[0]).toEqual([0, 0, 0]);
    expect(codes.map((code) => code[1])).toEqual(rows.map(() => 0));
    expect(Math.max(...codes[1])).toBeLessThan(1e-9);
    model.dispose();
  });

  test('codes agree with transform, and do not depend on the batch', async () => {
    const data = makeSamples(12, 10, 3, 0.8);
    const nmf = await new NMF({ rank: 3, l1W: 0.2, l1H: 0.2, maxIterations: 5 }).fit(data);
    const { layer, model } = await built(await take(nmf.components), { l1H: 0.2 });
    const codes = await run(layer, data);
    expect(relativeError(codes, await take(nmf.transform(data)))).toBeLessThan(2e-3);
    const [, amongOthers] = await run(layer, [data[0].map((x) => 1e9 * x), data[5]]);
    expect(relativeError(amongOthers, codes[5])).toBeLessThan(1e-5);
    model.dispose();
  });

  test('an autoencoder trains in model.fit', async () => {
    const x = tf.tensor2d(makeSamples(16, 8, 1, 0.8));
    const encoder = nmfLayer({ rank: 3, inputShape: [8] });
    const model = tf.sequential({ layers: [encoder, nmfDecoder({ encoder })] });
    const optimizer = tf.train.adam(0.03);
    model.compile({ optimizer, loss: klLoss });
    const { loss } = (await model.fit(x, x, { epochs: 12, verbose: 0 })).history;
    expect(loss.at(-1)).toBeLessThan(0.7 * (loss[0] as number));
    [x, model, optimizer].forEach((each) => each.dispose());
  });
}
