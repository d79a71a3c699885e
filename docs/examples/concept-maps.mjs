// Trains the net of conv-net.mjs, and draws where each concept is active to out/concepts.png.
import { mkdirSync, writeFileSync } from 'node:fs';
import * as tf from '@tensorflow/tfjs';
import { PNG } from 'pngjs';
import { concepts, model, test } from './conv-net.mjs';

const SIDE = 84;
const OUTPUT = 'out/concepts.png';

const picture = tf.tidy(() => {
  const images = test.x.slice(0, 10);
  const encoder = tf.model({ inputs: model.inputs, outputs: concepts.output });
  // digits × 12 × 12 × concepts
  const codes = /** @type {tf.Tensor4D} */ (encoder.predict(images));
  const enlarge = (x) => tf.image.resizeBilinear(x, [SIDE, SIDE], false, true);
  const heat = enlarge(codes.div(codes.max([0, 1, 2]).maximum(1e-9)));
  // The filters are centred on the middle 24 pixels.
  const paper = tf.sub(1, enlarge(images.slice([0, 2, 2], [-1, 24, 24])).mul(0.35));
  const rows = tf.split(heat, concepts.rank, 3).map((map) => {
    const tinted = paper.mul(tf.sub(1, map.mul([0, 0.7, 1])));
    return tf.concat(tf.unstack(tinted), 1);
  });
  return tf
    .concat(rows)
    .concat(tf.ones([rows.length * SIDE, 10 * SIDE, 1]), 2)
    .mul(255);
});

const png = new PNG({ height: picture.shape[0], width: picture.shape[1] });
png.data.set(await picture.data());
mkdirSync('out', { recursive: true });
writeFileSync(OUTPUT, PNG.sync.write(png));
console.log(`Wrote ${OUTPUT}: a row for each concept, in orange over ten digits`);
