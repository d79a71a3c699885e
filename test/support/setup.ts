import { readFileSync } from 'node:fs';
import * as tf from '@tensorflow/tfjs';

// The cpu backend prints an advertisement for tfjs-node on first use.
const warn = console.warn;
console.warn = () => {};
tf.scalar(0).dispose();
// Most tests cut their fits short on purpose. Every other warning passes.
console.warn = (...args) => /limit of iterations/.test(args[0]) || warn(...args);

// Jest cannot load ES modules, so these are bundled as CommonJS when a test first needs them.
for (const name of ['h5wasm', 'hyparquet', 'hyparquet-compressors', 'hyparquet-writer']) {
  jest.doMock(name, () => require('./es-module.js').requireBundled(name), { virtual: true });
}
// The build fills this module in.
jest.doMock('../../src/io/hdf5/plugin.js', () => ({
  LZF: readFileSync(require.resolve('h5wasm-plugins/plugins/libH5Zlzf.so'), 'base64'),
}));
