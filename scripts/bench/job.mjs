import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { here } from './common.mjs';

/**
 * The job in this process's argument, with its matrix, from a `file`, a `sound` or a `synthetic`
 * recipe, and the `factorize` of the build in `root`.
 */
export async function openJob() {
  const { root = here('../..'), ...job } = JSON.parse(process.argv[2]);
  const load = (path) => import(pathToFileURL(join(root, 'dist/esm', path)));
  createRequire(join(root, 'package.json'))('@tensorflow/tfjs').enableProdMode();
  const { factorize } = await load('index.js');
  await (await load('node/backends/choose.js')).useBackend(job.backend);
  let V;
  if (job.synthetic) V = (await import('./synthetic.mjs')).syntheticMatrix(job.synthetic);
  else if (job.sound) V = powers(await load('features/index.js'), job.sound);
  else V = (await (await load('node/read-host-matrix.js')).readHostMatrix(job.file)).matrix;
  return { ...job, factorize, V };
}

/** The power spectrogram, over a floor 100 dB down, as Itakura–Saito allows no zeros. */
function powers({ decodeWav, spectrogram }, path) {
  const { shape, values } = spectrogram(decodeWav(readFileSync(path))).matrix;
  const floor = 1e-10 * values.reduce((most, value) => Math.max(most, value)) ** 2;
  return { shape, values: values.map((value) => value ** 2 + floor) };
}
