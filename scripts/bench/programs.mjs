// The WebGL programs that one iteration runs, and that a fit compiles. The method is in
// docs/backends.md. No count depends on a result, so nothing is drawn and any device will do.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { readHostMatrix } from '../../dist/esm/node/read-host-matrix.js';
import { here, readFlags, table } from './common.mjs';
import { findChromium } from './page-server.mjs';

const flags = readFlags({ solver: 'coupled', library: here('../..') });
const browser = await chromium.launch({
  executablePath: findChromium(),
  args: ['--use-angle=swiftshader'],
});

/** Runs in the page. */
async function count({ shape, arrays, options }) {
  const { tf, tfnmf } = globalThis;
  const parse = (name, Type) =>
    new Type(Uint8Array.from(atob(arrays[name]), (char) => char.charCodeAt(0)).buffer);
  const values = parse('values', Float32Array);
  const V = arrays.pointers
    ? tfnmf.SparseMatrix.fromCSC({
        shape,
        values,
        pointers: parse('pointers', Int32Array),
        indices: parse('indices', Int32Array),
      })
    : { shape, values };

  await tf.setBackend('webgl');
  (await tfnmf.factorize([[1]], { rank: 1, maxIterations: 1, tolerance: 0 })).dispose();
  let [run, compiled, second] = [0, 0, 0];
  const backend = tf.backend();
  const { gl } = backend.gpgpu;
  for (const name of ['compileShader', 'useProgram', 'texStorage2D', 'texSubImage2D']) {
    gl[name] = () => {};
  }
  Object.assign(gl, {
    drawElements: () => run++,
    linkProgram: () => compiled++,
    getShaderParameter: () => true,
    getProgramParameter: () => true,
    getUniformLocation: () => null,
    getAttribLocation: () => -1,
    getError: () => gl.NO_ERROR,
  });
  backend.read = async (id) =>
    new Float32Array(tf.util.sizeFromShape(backend.texData.get(id).shape)).fill(1);
  const onIteration = () => ([second, run] = [run, 0]);
  await tfnmf.factorize(V, { ...options, maxIterations: 2, tolerance: 0, onIteration });
  return [second, compiled];
}

const row = table('set', 'rank', 'programs run', 'programs compiled');
for (const { name, file, rank } of flags.sets) {
  const { shape, ...parts } = (await readHostMatrix(file)).matrix;
  const encode = ({ buffer, byteOffset, byteLength }) =>
    Buffer.from(buffer, byteOffset, byteLength).toString('base64');
  const arrays = Object.fromEntries(Object.entries(parts).map(([key, it]) => [key, encode(it)]));
  const page = await browser.newPage();
  const tfjs = createRequire(import.meta.url).resolve('@tensorflow/tfjs/dist/tf.min.js');
  for (const path of [tfjs, join(flags.library, 'dist/browser/tfjs-nmf.min.js')]) {
    await page.addScriptTag({ path });
  }
  const options = { rank, solver: flags.solver };
  row(name, rank, ...(await page.evaluate(count, { shape, arrays, options })));
  await page.close();
}
await browser.close();
