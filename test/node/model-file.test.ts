import {
  chmodSync,
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { factorize, NMF } from '../../src/index.js';
import { decodeModel, encodeModel } from '../../src/model/format.js';
import { loadModel, saveModel } from '../../src/node/model-file.js';
import { writeAtomically } from '../../src/node/write-atomically.js';
import { makeSamples, take } from '../estimator/support.js';
import { relativeError } from '../support/problems.js';
import { transpose } from '../support/reference.js';
import { VERSION_1 } from '../model/version-1.js';

let folder: string;
let path: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'tfjs-nmf-'));
  path = join(folder, 'model.nmf');
});
afterEach(() => rmSync(folder, { recursive: true }));

const X = makeSamples();

test('an estimator opens the frozen file whole, and saves it again', async () => {
  const nmf = await loadModel(join(__dirname, '../fixtures/model/version-1.nmf'));
  expect(await take(nmf.components)).toEqual([
    [0.5, 0.5, 0],
    [0, 0.25, 0.75],
  ]);
  expect([nmf.featureNames, nmf.componentNames]).toEqual([
    VERSION_1.featureNames,
    VERSION_1.componentNames,
  ]);
  // With the saved l1H of 0.25 and a gap in the middle, each code is x / (entry + 0.25).
  expect(relativeError(await take(nmf.transform([[3, NaN, 2]])), [[4, 2]])).toBeLessThan(1e-4);
  expect(decodeModel(nmf.toBytes())).toEqual({ ...VERSION_1, state: undefined });
  await nmf.fit([
    [1, 2, 3],
    [4, 2, 1],
  ]);
  expect((await take(nmf.components))[1]).toEqual([0, 0.25, 0.75]);
});

test('a saved estimator transforms as before', async () => {
  const nmf = await new NMF({ rank: 3, l1W: 0.1, l1H: 0.3, transformIterations: 4 }).fit(X);
  await saveModel(path, nmf);
  expect(await take((await loadModel(path)).transform(X))).toEqual(await take(nmf.transform(X)));
  const gappy = [X[0].with(0, NaN)];
  await expect((await loadModel(path)).transform(gappy)).rejects.toThrow('X has NaN');
  expect((await (await loadModel(path, { missing: 'nan' })).transform(gappy)).shape).toEqual([
    1, 3,
  ]);
});

test('an estimator opens a result of factorize, and can go on from it', async () => {
  const options = { rank: 3, tolerance: 1e-7 };
  const { W, H, history, cost } = await factorize(transpose(X), options);
  const dictionary = { shape: W.shape, values: await W.data<'float32'>() };
  writeFileSync(path, encodeModel({ dictionary, options, history }));
  const nmf = await loadModel(path);
  expect(relativeError(await take(nmf.transform(X)), transpose(await take(H)))).toBeLessThan(1e-2);
  expect((await (await nmf.partialFit(X)).score(X)).cost / cost).toBeCloseTo(1, 3);
});

test('errors name the file', async () => {
  const nmf = await new NMF({ rank: 1 }).fit(X);
  await expect(loadModel(path)).rejects.toThrow(`Cannot read ${path}: no such file or directory.`);
  await expect(loadModel(folder)).rejects.toThrow(`Cannot read ${folder}: it is a folder.`);
  await expect(saveModel(folder, nmf)).rejects.toThrow(`Cannot write ${folder}: it is a folder.`);
  await expect(saveModel(join(path, 'x'), nmf)).rejects.toThrow('its folder does not exist');
  await expect(saveModel(nmf as any, path as any)).rejects.toThrow('a path and then an NMF');
  writeFileSync(path, 'a,b\n1,2\n');
  await expect(loadModel(path)).rejects.toThrow(`${path} is not a tfjs-nmf model`);
});

test('the old contents stay until the new are whole, and after a failure', async () => {
  writeFileSync(path, 'old');
  const during = [];
  async function* contents(fail: boolean) {
    yield 'ne';
    during.push(readFileSync(path, 'utf8'));
    if (fail) throw new Error('mine');
    yield 'w';
  }
  await expect(writeAtomically(path, contents(true))).rejects.toThrow('mine');
  await writeAtomically(path, contents(false));
  expect([...during, readFileSync(path, 'utf8')]).toEqual(['old', 'old', 'new']);
  expect(readdirSync(folder)).toEqual(['model.nmf']);
});

(process.platform === 'win32' ? test.skip : test)('links and permissions are kept', async () => {
  const link = join(folder, 'link');
  writeFileSync(path, 'old');
  chmodSync(path, 0o600);
  symlinkSync(path, link);
  await writeAtomically(link, 'new');
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
  expect([readFileSync(path, 'utf8'), statSync(path).mode & 0o777]).toEqual(['new', 0o600]);
});

test('the folder is flushed once the file has its name', async () => {
  const handle = await open(folder);
  const seen = [];
  const sync = jest
    .spyOn(Object.getPrototypeOf(handle), 'sync')
    .mockImplementation(async function () {
      seen.push([(await this.stat()).isDirectory(), readdirSync(folder).includes('model.nmf')]);
    });
  await writeAtomically(path, 'text').finally(() => (sync.mockRestore(), handle.close()));
  expect(seen).toEqual([
    [false, false],
    [true, true],
  ]);
});
