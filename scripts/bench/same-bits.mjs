// Whether this build gives the same bits as another, on small problems across the options:
//   node scripts/bench/same-bits.mjs OTHER_ROOT [BACKEND…]
// Without OTHER_ROOT's value (give `-`), it prints the digests of the build in the working folder.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const [other, ...named] = process.argv.slice(2);
const LOSSES = ['kl', 'frobenius', 'itakura-saito', 0.3, 0.5, 1.3];
const PENALTIES = [{}, { l1W: 0.3, l1H: 0.5 }, { l2H: 0.2 }, { l1W: 0.3, l2W: 0.1, l2H: 0.4 }];
const quiet = { onWarning() {} };

let state = 1;
const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
const grid = (n, m, f) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: m }, (_, j) => f(i, j)));
const [parts, codes] = [grid(45, 3, () => random() ** 3), grid(3, 70, () => 9 * random() ** 2)];
const exact = grid(45, 70, (i, j) => parts[i].reduce((z, w, r) => z + w * codes[r][j], 0));
const dense = exact.map((row) => row.map((z) => 0.01 + z * (0.5 + random())));
const counts = dense.map((row) => row.map(Math.floor));
const gaps = (rows) => rows.map((row, i) => row.map((v, j) => ((i + 3 * j) % 11 ? v : NaN)));
const weights = grid(45, 70, () => Math.floor(4 * random()) / 2);
const turn = (rows) => grid(rows[0].length, rows.length, (i, j) => rows[j][i]);
const known = parts.map((row, i) => (i === 4 ? [0, 0, 0] : row));

/** Each case's name, and a function that gives its results. */
function* cases({ factorize, explain, surveyRanks, NMF, nmfCodes, nmfStep, ...rest }, tf, disk) {
  const sparse = (rows) => {
    const entries = rows.flatMap((row, i) => row.map((value, j) => [i, j, value]));
    const [is, columns, values] = turn(entries);
    return rest.SparseMatrix.fromTriplets({ shape: [45, 70], rows: is, columns, values });
  };
  const isCpu = tf.getBackend() !== 'webgpu';
  const maxIterations = isCpu ? 40 : 4;
  const data = {
    dense: [dense],
    exact: [exact],
    sparse: [sparse(counts)],
    gaps: [gaps(dense), { missing: 'nan' }],
    sparseGaps: [sparse(gaps(counts)), { missing: 'nan' }],
    weighted: [dense, { weights }],
    fixed: [dense, { rank: 3, init: { W: known }, fixed: { W: true } }],
    partly: [dense, { init: { W: known }, fixed: { W: [1] }, restarts: 2 }],
    svd: [dense, { init: 'nndsvd', rank: 6 }],
    disk: [disk, { restarts: 2 }],
    diskFixed: [disk, { rank: 3, init: { W: known }, fixed: { W: true } }],
  };
  for (const loss of LOSSES) {
    for (const [p, penalties] of PENALTIES.entries()) {
      for (const solver of ['coupled', 'mu', 'dna']) {
        for (const kernels of isCpu ? ['auto', 'graph'] : ['auto']) {
          const method = { loss, solver, kernels, ...penalties };
          const title = `${loss} ${p} ${solver} ${kernels}`;
          for (const [name, [V, extra]] of Object.entries(data)) {
            const limit = kernels === 'graph' ? 3 : maxIterations;
            const options = { rank: 4, maxIterations: limit, ...method, ...extra, ...quiet };
            yield [`fit ${name} ${title}`, () => factorize(V, options)];
          }
          const { l1W: l1H, l2H } = penalties;
          const encode = (x, w) =>
            nmfCodes(x, w, { loss, solver, kernels, l1H, l2H, iterations: 4 });
          const inputs = [tf.tensor(turn(dense)), tf.tensor(known)];
          const gradients = () => tf.grads((x, w) => tf.sum(tf.square(encode(x, w))))(inputs);
          yield [`codes ${title}`, () => [encode(...inputs), ...gradients()]];
        }
      }
      if (!isCpu) continue;
      const [X, options] = [turn(dense), { rank: 3, loss, maxIterations, ...penalties, ...quiet }];
      const init = { components: turn(known).slice(1) };
      const uses = {
        restarts: () => new NMF({ ...options, restarts: 3 }).fit(X),
        given: () => new NMF({ ...options, init, fixed: [0], restarts: 2 }).fit(X),
        warm: async () => (await new NMF(options).fit(X)).fit(X.slice(9), { warmStart: true }),
        filtered: () => new NMF({ ...options, filter: { minTotal: 90, mostVariable: 30 } }).fit(X),
        pruned: () => new NMF({ ...options, prune: true }).fit(X),
        epochs: () => new NMF(options).fitDataset(X, { bufferSize: 2500, epochs: 2 }),
        small: () => new NMF(options).fitDataset(X),
        once: () => new NMF(options).fitDataset(X.values(), { bufferSize: 2500 }),
        disk: () => new NMF({ ...options, filter: { minTotal: 70 } }).fit(disk.transpose()),
      };
      for (const [name, fit] of Object.entries(uses)) {
        const input = name === 'disk' ? disk.transpose() : X;
        const apply = async (nmf) => [
          nmf.toBytes(),
          await nmf.explain(input),
          await nmf.score(input),
        ];
        yield [`estimator ${name} ${loss} ${p}`, () => fit().then(apply)];
      }
    }
    if (!isCpu) continue;
    const fit = () => factorize(dense, { rank: 3, loss, weights, ...quiet });
    yield [`explain ${loss}`, async () => explain(dense, await fit(), { weights })];
    const survey = { ranks: [2, 3], restarts: 2, folds: 3, loss, ...quiet };
    yield [`survey ${loss}`, () => surveyRanks(dense, survey)];
    const [v, z] = [tf.tensor(dense), tf.tensor(exact)];
    yield [`loss ${loss}`, () => tf.grads(rest.nmfLoss(loss))([v, z])];
  }
  const factors = [dense, parts, codes].map((rows) => tf.tensor(rows));
  yield ['step', () => nmfStep(...factors, { l1H: 0.2, epsilon: 0.3, alpha: 1 })];
  const tuned = { rank: 3, solver: 'dna', epsilon: 0.6, alpha: 0.3, maxIterations: 3, ...quiet };
  yield ['tuned', () => factorize(dense, tuned)];
  yield ['tuned disk', () => factorize(disk, tuned)];
}

async function digest(value, hash) {
  if (value?.dataId) value = await value.data();
  if (ArrayBuffer.isView(value)) return hash.update(value);
  if (typeof value !== 'object' || !value) return hash.update(`${value?.call ? '' : value}`);
  for (const key of Object.keys(value).sort()) await digest(value[key], hash.update(key));
  return hash;
}

async function printDigests(backend) {
  const load = createRequire(resolve('package.json'));
  const { useBestBackend, openMatrix } = load('tfjs-nmf/node');
  await useBestBackend({ backend, ...quiet });
  const folder = mkdtempSync(join(tmpdir(), 'tfjs-nmf-'));
  const header = '%%MatrixMarket matrix coordinate real general\n45 70 3150';
  const lines = counts.flatMap((row, i) => row.map((value, j) => `${i + 1} ${j + 1} ${value}`));
  writeFileSync(join(folder, 'V.mtx'), [header, ...lines, ''].join('\n'));
  const { matrix } = await openMatrix(join(folder, 'V.mtx'), { blockEntries: 400 });
  rmSync(folder, { recursive: true });
  for (const [name, run] of cases(load('tfjs-nmf'), load('@tensorflow/tfjs'), matrix)) {
    const hashed = async () => (await digest(await run(), createHash('sha1'))).digest('hex');
    console.log(`${name}: ${await hashed().catch((error) => `refused (${error.name})`)}`);
  }
  process.exit();
}

if (other === '-') await printDigests(named[0]);
for (const backend of named.length > 0 ? named : ['wasm']) {
  const args = [fileURLToPath(import.meta.url), '-', backend];
  const [ours, theirs] = ['.', other].map((cwd) =>
    execFileSync(process.execPath, args, { cwd, encoding: 'utf8' }).trim().split('\n'),
  );
  const changed = ours.filter((line, k) => line !== theirs[k]);
  const results = ours.filter((line) => !line.includes('refused')).length;
  console.log(`${backend}: ${results} results, ${changed.length} changed\n${changed.join('\n')}`);
  if (changed.length > 0) process.exitCode = 1;
}
