// Writes the folder of a release, with that release's own build and from generated data:
//
//     node test/compatibility/freeze.js <its checkout, built>
//
// Add what is new in the release to the cases below first, and its commit to RELEASES afterwards.
const { execFileSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { createRequire } = require('node:module');
const { tmpdir } = require('node:os');
const { dirname, join, resolve } = require('node:path');
const { gzipSync } = require('node:zlib');
const prettier = require('prettier');
const { listOutputs, RUNS } = require('./outputs.js');
const releases = require('./releases.js');
const { listExports, parserOf } = require('./surface.js');

const { digestsOf, lengthen, listFiles, pathOf, plain, prepare, readNumbers } = releases;

const root = resolve(process.argv[2]);
const load = createRequire(join(root, 'package.json'));
const tf = load('@tensorflow/tfjs');
const { NMF, nmfDecoder, nmfHamburger, nmfLayer } = load('tfjs-nmf');
const features = load('tfjs-nmf/features');
const { openMatrix } = load('tfjs-nmf/node');
const { decodeModel, encodeModel } = load('./dist/cjs/model/format.js');
const CLI = join(root, load('./package.json').bin['tfjs-nmf']);

const commit = `${execFileSync('git', ['rev-parse', 'HEAD'], { cwd: root })}`.slice(0, 7);
const folder = pathOf(commit);
if (fs.existsSync(folder)) throw new Error(`${commit} is frozen already.`);

const table = (rows, columns, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));
const PARTS = [
  [6, 3, 1, 0, 2, 0],
  [0, 1, 4, 5, 2, 3],
];
const mix = (a, b, n) => a * PARTS[0][n] + b * PARTS[1][n];
const X = table(10, 6, (t, n) => mix((3 * t) % 7, (5 * t + 4) % 8, n) + 1 + ((t * n + t) % 3));
/** Samples of another mix, so that a model that learns from them has to move. */
const later = table(4, 6, (t, n) => mix(2 + t, 5 - t, (n + 1) % 6) + mix(1 + t, 3, n));
const NAMES = [...'abcdef'];
const quiet = { onWarning() {} };

function write(path, contents) {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(path, contents);
}
const keep = (name, contents) => write(join(folder, name), contents);

async function keepJson(name, value) {
  const options = { ...(await prettier.resolveConfig(__filename)), parser: 'json' };
  keep(name, await prettier.format(JSON.stringify(plain(value)), options));
}

/** Moves a folder of the working directory to the release's, gzipped. */
function keepFolder(from, name) {
  for (const file of listFiles(from)) {
    keep(`${name}/${file}.gz`, gzipSync(fs.readFileSync(join(from, file)), { level: 9 }));
  }
}

const run = (...args) => execFileSync(process.execPath, [CLI, ...args], { stdio: 'pipe' });
const words = (line) => line.split(' ');
const csv = (rows, header) =>
  [['', ...header], ...rows.map((it, n) => [NAMES[n], ...it])].join('\n');
const transposed = (rows) => table(rows[0].length, rows.length, (i, j) => rows[j][i]);

function market(rows) {
  const entries = rows.flatMap((row, n) =>
    row.flatMap((v, t) => (v ? `${n + 1} ${t + 1} ${v}` : [])),
  );
  const size = `${rows.length} ${rows[0].length} ${entries.length}`;
  return ['%%MatrixMarket matrix coordinate real general', size, ...entries, ''].join('\n');
}

const FLAG_VALUES = {
  '--loss': ['kl', 'frobenius', 'itakura-saito', '0', '0.5', '2'],
  '--memory': ['500MB', '1.5GB', '2GiB', '64k'],
  '--file-flag': ['FILE:variable=Sheet2', 'FILE:no-header'],
  '--prune': ['20', '2.5'],
  '--min-total': ['500', '0.5'],
  '--min-cosine': ['0.9'],
  '--frame-size': ['1024'],
  '--l2-w': ['0.5'],
  '--l2-h': ['0.5'],
  ...{ '--use': ['a,b', '1,2'], '--keep-columns': ['a,b', '1,2'] },
  ...{ '--drop-columns': ['a,b', '1,2'], '--name-columns': ['a,b', '1,2'] },
  '--queue': ['redis://localhost'],
};

/** Every flag, with its choices, the values of the release before, and those above. */
function listFlags() {
  const parse = parserOf(CLI);
  const [, before] = releases.frozen('flags.json').at(-1);
  const describe = ([name, { required, uses: earlier }]) => {
    const uses = parse(name, required).options.flatMap((option) => {
      const { long, short, argChoices = [] } = option;
      const known = earlier.flatMap(([flag, value]) => (flag === long && value) || []);
      const values = [...new Set([...argChoices, ...known, ...(FLAG_VALUES[long] ?? [])])];
      if (option.required && values.length === 0) {
        values.push(/<(count|pixels)>/.test(option.flags) ? '3' : 'name');
      }
      const tails = [...(option.required ? [] : [[]]), ...values.map((value) => [value])];
      return [long, short].flatMap((flag) => (flag ? tails.map((tail) => [flag, ...tail]) : []));
    });
    return [name, { required, uses }];
  };
  return Object.fromEntries(Object.entries(before).map(describe));
}

async function freezeModels() {
  const fit = (options, call) => new NMF({ rank: 2, ...quiet, ...options }).fit(X, call);
  const stream = (options) =>
    new NMF({ rank: 2, ...quiet, ...options }).fitDataset(lengthen(X), {
      bufferSize: 2000,
      epochs: 2,
    });
  const command = (flags) => {
    run('fit', 'counts.csv', '--out', 'fit', '--force', ...words(flags));
    return fs.readFileSync('fit/model.nmf');
  };
  const known = { components: [PARTS[0].map((x) => x / 12)] };
  const stop = new AbortController();
  const makers = {
    frobenius: () => fit({ loss: 'frobenius', l2W: 0.5, l2H: 0.25, init: 'nndsvd' }),
    'itakura-saito': () => fit({ loss: 'itakura-saito', solver: 'mu', maxIterations: 20 }),
    'beta-0.5': () => fit({ loss: 0.5, l1W: 0.125, l1H: 0.25, seed: -3, restarts: 2 }),
    'kl-l2': () => fit({ l2W: 0.5, l2H: 0.25, missing: 'nan', tolerance: 1e-3 }),
    'pruned-fixed': () =>
      fit({
        ...{ init: known, fixed: true, prune: 8, featureNames: NAMES },
        ...{ componentNames: ['known', 'née'], transformIterations: 300, transformTolerance: 1e-7 },
      }),
    filtered: () =>
      fit({
        ...{ filter: { minTotal: 70, minSamples: 2, mostVariable: 5 } },
        ...{ solver: 'dna', epsilon: 0.02, alpha: 3 },
      }),
    aborted: async () => {
      const onIteration = ({ iteration }) => iteration === 6 && stop.abort();
      const nmf = await fit({ loss: 1.5 }, { signal: stop.signal, onIteration });
      const metadata = { note: 'kept', list: [1, null] };
      return NMF.fromBytes(encodeModel({ ...decodeModel(nmf.toBytes()), metadata }));
    },
    'streamed-kl': () => stream({}),
    'streamed-frobenius': () => stream({ loss: 'frobenius', l2W: 0.5, l2H: 0.25 }),
    'streamed-beta': () => stream({ loss: 0.5 }),
    command: () => command('--rank 2 --loss frobenius --l2-w 0.5 --l2-h 0.25 --min-total 20'),
    'command-pruned': () => command('--init-w known.csv --fix-w 1 --prune'),
  };
  const models = {};
  for (const [name, make] of Object.entries(makers)) {
    const made = await make();
    const bytes = made.toBytes?.() ?? made;
    keep(`${name}.nmf`, bytes);
    const nmf = NMF.fromBytes(bytes, quiet);
    const contents = decodeModel(bytes);
    const [components, codes] = [
      await nmf.components.array(),
      await (await nmf.transform(X)).array(),
    ];
    const learned = contents.options.filter ? undefined : await nmf.partialFit(later);
    models[`${name}.nmf`] = {
      contents,
      components,
      codes,
      learned: learned?.components.arraySync(),
    };
  }
  await keepJson('saved.json', { X, later, models });
}

async function freezeRecipes() {
  const tone = (sampleRate, length) => {
    const wave = (t, hertz) => Math.sin((2 * Math.PI * hertz * t) / sampleRate);
    const level = (_, t) => (t / length) * wave(t, 1000) + (1 - t / length) * wave(t, 2700);
    return features.encodeWav({ channels: [Float32Array.from({ length }, level)], sampleRate });
  };
  const picture = (width, height, channels, k) => {
    const level = (_, i) => {
      const [x, y] = [Math.floor(i / channels) % width, Math.floor(i / channels / width)];
      return 10 + (k + 1) * x * (1 + (i % channels)) + 3 * (5 - k) * y * (x % 2);
    };
    const data = Uint8ClampedArray.from({ length: width * height * channels }, level);
    return features.encodePng({ width, height, data });
  };
  const notes = [
    'rain and wind',
    'Wind, rain, café rain',
    'bread and jam',
    'jam on bread, café jam',
  ];
  write('tone.wav', tone(8000, 160));
  write('notes.txt', notes.join('\n'));
  write('notes.csv', ['id,note', ...notes.map((note, k) => `${k},"${note}"`)].join('\n'));
  for (const k of [0, 1, 2, 3]) {
    write(`grey/${k}.png`, await picture(8, 6, 1, k));
    write(`colour/${k}.png`, await picture(6, 4, 3, k));
  }
  const fresh = [
    "More JAM, and the rain's wind!",
    'ＢＲＥＡＤ 42 cafe\u0301 snow',
    'wind-rain wind',
  ];
  keep('raw/tone.wav', tone(11025, 64));
  keep('raw/notes.txt', `${fresh.join('\n')}\n`);
  keep('raw/notes.csv', ['note,id', ...fresh.map((note, k) => `"${note}",${k}`), ''].join('\n'));
  keep('raw/picture.png', await picture(9, 8, 3, 2));

  const cases = {
    sound: ['tone.wav --frame-size 16', 'tone.wav'],
    text: ['notes.txt --split line', 'notes.txt'],
    'text-column': ['notes.csv --text-column note --keep-common-words', 'notes.csv'],
    pictures: ['colour --size 3 --invert', 'picture.png'],
    patches: ['grey/1.png --size 6 --patch 3', 'picture.png'],
  };
  const recipes = {};
  for (const [name, [flags, raw]] of Object.entries(cases)) {
    const [model, input] = [`recipe-${name}.nmf`, `raw/${raw}`];
    run('fit', ...words(flags), '--rank', '2', '--out', name);
    run('transform', join(folder, input), '--model', name, '--out', `${name}-new`);
    const bytes = fs.readFileSync(`${name}/model.nmf`);
    keep(model, bytes);
    const recipe = features.recipeOf(bytes);
    const { shape, values, pointers, indices } = (
      await prepare(features, recipe, join(folder, input))
    ).matrix;
    const H = readNumbers(`${name}-new/H.csv`);
    recipes[model] = { recipe, input, matrix: { shape, values, pointers, indices }, H };
  }
  await keepJson('recipes.json', recipes);
}

async function writeH5ad(path, cells, isSparse) {
  const { default: h5wasm } = await import('h5wasm/node');
  await h5wasm.ready;
  fs.mkdirSync(dirname(path), { recursive: true });
  const file = new h5wasm.File(resolve(path), 'w');
  const shape = [cells.length, cells[0].length];
  if (isSparse) {
    const group = file.create_group('X');
    group.create_attribute('encoding-type', 'csr_matrix');
    group.create_attribute('shape', Int32Array.from(shape));
    const indices = cells.map((row) => row.flatMap((v, n) => (v ? n : [])));
    const indptr = table(1, shape[0] + 1, (_, t) => indices.slice(0, t).flat().length)[0];
    group.create_dataset({ name: 'data', data: Float32Array.from(cells.flat().filter(Boolean)) });
    group.create_dataset({ name: 'indices', data: Int32Array.from(indices.flat()) });
    group.create_dataset({ name: 'indptr', data: Int32Array.from(indptr) });
  } else file.create_dataset({ name: 'X', data: Float32Array.from(cells.flat()), shape });
  const frames = {
    obs: { _index: cells.map((_, t) => `cell${t}`), kind: cells.map((_, t) => 'TB'[t % 2]) },
    var: { _index: NAMES, family: NAMES.map((_, n) => 'xxy'[n % 3]) },
  };
  for (const [name, columns] of Object.entries(frames)) {
    const group = file.create_group(name);
    group.create_attribute('encoding-type', 'dataframe');
    group.create_attribute('_index', '_index');
    group.create_attribute('column-order', Object.keys(columns).slice(1));
    for (const [key, data] of Object.entries(columns)) group.create_dataset({ name: key, data });
  }
  file.close();
}

/** Between them the cases have each size of index and of value, and an axis of several blocks. */
async function freezeBlocks() {
  const cells = (count, entry) => table(count, 6, (t, n) => entry(X[t % 10][n], t, n));
  await writeH5ad(
    'sparse/cells.h5ad',
    cells(40, (x, t, n) => ((t + n) % 3 ? 0 : x * (t < 32 ? 1 : 50))),
    true,
  );
  await writeH5ad(
    'dense/cells.h5ad',
    cells(8, (x, t, n) => (t === 2 && n === 3 ? NaN : x / 8)),
    false,
  );
  write('named/counts.mtx', market(X));
  write('named/features.txt', NAMES.join('\n'));
  write('tenx/counts/matrix.mtx', market(transposed(X)));
  write(
    'tenx/counts/features.tsv',
    NAMES.map((it, n) => `G${n}\t${it}\tGene Expression\n`).join(''),
  );
  write('tenx/counts/barcodes.tsv', X.map((_, t) => `cell${t}\n`).join(''));
  write(
    'tall/counts.mtx',
    market(table(65_540, 3, (n, t) => (n % 16_384 === t ? 1 + t + (n % 7) : 0))),
  );
  const cases = {
    sparse: { file: 'cells.h5ad', blockEntries: 8 },
    dense: { file: 'cells.h5ad', options: { missing: 'zero' }, flags: '--missing zero' },
    named: {
      file: 'counts.mtx',
      options: { transpose: true, columnNamesFile: 'features.txt' },
      flags: '--transpose --column-names-file features.txt',
    },
    tenx: { file: 'counts' },
    tall: { file: 'counts.mtx' },
  };
  const kept = {};
  for (const [name, { file, options = {}, flags, blockEntries }] of Object.entries(cases)) {
    process.chdir(name);
    if (flags) run('fit', file, ...words(`${flags} --blocks blocks --rank 2 --out ../${name}-fit`));
    const opened = await openMatrix(file, { ...options, blocks: 'blocks', blockEntries });
    const { matrix, ...labels } = opened;
    kept[name] = { file, options, flags: flags && words(flags), shape: matrix.shape, labels };
    await matrix.close();
    process.chdir('..');
    keepFolder(name, `blocks/${name}`);
  }
  await keepJson('blocks.json', kept);
}

/** Makes every iteration due for a save, and kills the command right after one of them. */
function killAfterSaves(count) {
  const promises = require('node:fs/promises');
  const { rename } = promises;
  let now = 0;
  performance.now = () => (now += 60_000);
  promises.rename = async (from, to) => {
    await rename(from, to);
    if (to.endsWith('checkpoint.nmf') && --count === 0) process.kill(process.pid, 'SIGKILL');
  };
}

async function freezeCheckpoints() {
  const gaps = X.map((row, t) => row.map((x, n) => ((t + 2 * n) % 7 ? x : 0)));
  keep('raw/gaps.mtx', market(gaps));
  const steps = { rank: 2, solver: 'mu', restarts: 3, maxIterations: 8, tolerance: 0 };
  const penalties = { l1W: 0.125, l1H: 0.25, l2W: 0.5, l2H: 0.0625 };
  const given = { init: { components: [PARTS[0].map((x) => x / 12)] }, fixed: true };
  const weights = table(10, 6, (t, n) => 1 + ((t + n) % 3) / 2);
  const epochs = { bufferSize: 2000, epochs: 3 };
  // A restart of `steps` saves nine times, so the 13th save is in the middle of the second.
  // A stream is stopped in the middle of its second epoch.
  const cases = {
    restarts: { data: 'dense', options: steps, saves: 13 },
    default: { data: 'dense', options: { rank: 2, tolerance: 1e-6 }, saves: 2 },
    sparse: { data: 'sparse', options: { ...steps, loss: 'frobenius', ...penalties }, saves: 13 },
    weighted: {
      data: 'dense',
      options: { ...steps, ...given, loss: 0.5, seed: 5, missing: 'nan' },
      call: { weights },
      saves: 13,
    },
    disk: { data: 'disk', options: steps, saves: 13 },
    stream: { data: 'stream', options: { rank: 2 }, call: epochs },
    'stream-frobenius': {
      data: 'stream',
      options: { rank: 2, loss: 'frobenius', ...given },
      call: epochs,
    },
  };
  const path = join(folder, 'raw/gaps.mtx');
  const { matrix: disk } = await openMatrix(path);
  const { matrix: sparse } = await load('tfjs-nmf/node').readMatrix(path);
  const estimator = {};
  for (const [name, { data, options, call, saves = 1 }] of Object.entries(cases)) {
    const file = `checkpoint-${name}.nmf`;
    let [left, next] = [saves, undefined];
    const crash = new Error('Crashed.');
    async function save(bytes) {
      if (--left > 0) return;
      const { values, history } = decodeModel(bytes).state;
      if (!history && !(values.epoch === 1 && values.position > 1000)) return;
      keep(file, bytes);
      next = history
        ? { restart: values.restart, iteration: history.length }
        : { epoch: values.epoch + 1 };
      throw crash;
    }
    const checkpoint = { load: async () => undefined, save, seconds: 0 };
    const nmf = new NMF({ ...options, ...quiet });
    const input = { dense: X, sparse, disk, stream: lengthen(X) }[data];
    await nmf[data === 'stream' ? 'fitDataset' : 'fit'](input, { ...call, checkpoint }).catch(
      (error) => {
        if (error !== crash) throw error;
      },
    );
    estimator[file] = { data, options, call, next };
  }
  await disk.close();

  const stepFlags = '--solver mu --restarts 3 --max-iterations 8 --tolerance 0';
  keep(
    'raw/start.csv',
    [',known', ...gaps.map((row, t) => `feature_${t + 1},${row[0] + 1}`), ''].join('\n'),
  );
  const runs = {
    default: ['--tolerance 1e-6', 2],
    restarts: [`${stepFlags} --loss frobenius --l2-w 0.5 --l2-h 0.25 --seed 4`, 13],
    given: [`${stepFlags} --init-w start.csv --fix-w`, 13],
  };
  fs.cpSync(join(folder, 'raw'), '.', { recursive: true, filter: (it) => !it.includes('known') });
  const command = {};
  for (const [name, [flags, saves]] of Object.entries(runs)) {
    const [file, args] = [
      `checkpoint-command-${name}.nmf`,
      words(`fit gaps.mtx --rank 2 ${flags}`),
    ];
    write('kill.cjs', `(${killAfterSaves})(${saves});`);
    const more = ['--memory', '0.1k', '--out', `killed-${name}`];
    spawnSync(process.execPath, ['--require', './kill.cjs', CLI, ...args, ...more]);
    const bytes = fs.readFileSync(`killed-${name}/checkpoint.nmf`);
    keep(file, bytes);
    command[file] = { args, iteration: decodeModel(bytes).state.history.length - 1 };
  }
  await keepJson('checkpoints.json', { X, estimator, command });
}

async function freezeLayers() {
  const inputShape = [6];
  const autoencoder = async (options) => {
    const encoder = nmfLayer({ rank: 2, name: 'parts', inputShape, ...options });
    await encoder.adapt(tf.tensor(X));
    return [encoder, nmfDecoder({ encoder, name: 'rebuilt' })];
  };
  const hamburger = (options) => [
    nmfHamburger({ rank: 2, name: 'ham', inputShape: [4, 6], ...options }),
  ];
  const cases = {
    default: (await autoencoder({})).slice(0, 1),
    decoder: await autoencoder({ l1H: 0.25, seed: 3, trainable: false }),
    frobenius: await autoencoder({ loss: 'frobenius', l2H: 0.125 }),
    'itakura-saito': await autoencoder({ loss: 'itakura-saito' }),
    beta: await autoencoder({ loss: 1.5, solver: 'mu', iterations: 4 }),
    dna: await autoencoder({ solver: 'dna', gradient: 'unrolled', iterations: 2 }),
    'unrolled mu': await autoencoder({ iterations: 3 }),
    hamburger: hamburger({}),
    'hamburger of mu': hamburger({ solver: 'mu', iterations: 3, seed: 4 }),
  };
  const models = {};
  for (const [name, layers] of Object.entries(cases)) {
    const model = tf.sequential({ layers, name: 'model' });
    let saved;
    await model.save(tf.io.withSaveHandler(async (artifacts) => (saved = artifacts)));
    const { modelTopology, weightSpecs, weightData } = saved;
    const input = name.startsWith('hamburger') ? [later] : later;
    models[name] = {
      ...{ modelTopology, weightSpecs, weights: Buffer.from(weightData).toString('base64') },
      ...{ configs: layers.map((layer) => layer.getConfig()), input },
      output: await model.predict(tf.tensor(input)).array(),
    };
  }
  await keepJson('layers.json', models);
}

async function freeze() {
  keep('.gitattributes', '* -text\n*.nmf binary\n');
  write(
    'counts.csv',
    csv(
      transposed(X),
      X.map((_, t) => `s${t}`),
    ),
  );
  write('known.csv', `${csv(transposed(PARTS), ['first', 'second'])}\n`);
  keep('raw/known.csv', fs.readFileSync('known.csv'));
  await freezeModels();
  await freezeRecipes();
  await freezeBlocks();
  await freezeCheckpoints();
  await freezeLayers();
  await keepJson('exports.json', listExports(root));
  await keepJson('flags.json', listFlags());
  const outputs = Object.keys(RUNS).map((name, k) => [name, listOutputs(CLI, name, `out-${k}`)]);
  await keepJson('outputs.json', Object.fromEntries(outputs));
  await keepJson('digests.json', digestsOf(folder));
}

// Inputs are named from a working directory, so that no path of this machine gets into a file.
const work = fs.mkdtempSync(join(tmpdir(), 'tfjs-nmf-'));
process.chdir(work);
freeze().finally(() => fs.rmSync(work, { recursive: true }));
