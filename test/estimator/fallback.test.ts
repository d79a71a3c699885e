import { NMF } from '../../src/index.js';
import { batches, forbidLeaks, makeSamples, take } from './support.js';

forbidLeaks();
beforeAll(() => {
  jest.spyOn(WebAssembly, 'Module').mockImplementation(() => {
    throw new WebAssembly.CompileError('no SIMD');
  });
});

const X = makeSamples(8, 4);
const options = {
  rank: 1,
  maxIterations: 1,
  tolerance: 0,
  transformIterations: 1,
  transformTolerance: 0,
};
const CALLS = {
  fit: (nmf) => nmf.fit(X),
  transform: (nmf) => take(nmf.transform(X)),
  score: (nmf) => nmf.score(X),
  partialFit: (nmf) => nmf.partialFit(X),
  fitDataset: (nmf) => nmf.fitDataset(batches(X, 4), { warmStart: true, bufferSize: 8, epochs: 1 }),
};

test.each(Object.keys(CALLS))('%s on a loaded model reports a fallback, once', async (name) => {
  const source = await new NMF({ ...options, kernels: 'graph' }).fit(X);
  const onWarning = jest.fn();
  const nmf = NMF.fromBytes(source.toBytes(), { onWarning });
  await CALLS[name](nmf);
  await CALLS[name](nmf);
  expect(onWarning.mock.calls).toEqual([[expect.stringMatching(/SIMD is not available/)]]);
  [source, nmf].forEach((each) => each.dispose());
});
