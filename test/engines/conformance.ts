// What every backend must do. The cases run on whichever backend is current, and most share one
// shape, since WebGL compiles its shaders anew for each.
import * as tf from '@tensorflow/tfjs';
import { factorize, nmfCodes, nmfLoss } from '../../src/index.js';
import { openEngine } from '../../src/engines/choose.js';
import { objectiveOf } from '../../src/objective/objective.js';
import { fit, makeProblem, SOLVERS, toSparse } from '../support/problems.js';
import { cost, iteration, multiply, table, total, type Rows } from '../support/reference.js';
import { check, checkClose, checkEqual, checkRejects, watch } from './checks.js';
import { checkLoss, type LossCase } from './losses.js';

export type Kernels = 'auto' | 'graph';

const [N, T, rank] = [37, 14, 3];
const { V, W, H } = makeProblem(N, T, rank, 1, 0.7);
const init = { W, H };
const FORMS = { dense: (rows: Rows) => rows, sparse: toSparse };
const edit = (change: (v: number, n: number, t: number) => number) =>
  table(N, T, (n, t) => Math.fround(change(V[n][t], n, t)));

const TERMS = {
  'plain data': { V },
  penalties: { V, terms: { l1W: 0.3, l1H: 0.7 } },
  weights: { V, terms: { weights: edit((_, n, t) => (n + 2 * t) % 4) } },
  'missing entries': { V: edit((v, n, t) => ((n + 3 * t) % 7 ? v : NaN)), missing: 'nan' },
};

const AWKWARD: Record<string, Rows> = {
  'empty rows and columns': edit((v, n, t) => (n % 9 && t % 6 ? v : 0)),
  'nothing but zeros': edit(() => 0),
  'one entry that is not zero': edit((_, n, t) => (n === 4 && t === 2 ? 5 : 0)),
  'entries near 1e-30': edit((v) => v * 1e-30),
  'entries near 1e30': edit((v) => v * 1e30),
  'rows over twelve orders of magnitude': edit((v, n) => v * 10 ** -(n % 13)),
  'one row': [V[0]],
  'one entry in all': [[7]],
};

/** The factors are finite and non-negative, and the costs are true and never rise. */
function checkSound(result, data: Rows, terms = {}): void {
  const { history } = result;
  const entries = [result.W, result.H].flat(2);
  check(
    entries.every((x) => x >= 0 && x < Infinity),
    'finite, non-negative factors',
  );
  const rounding = 5e-6 * total(data.flat().filter((v) => v > 0)) + 1e-5 * history[0];
  check(
    history.every((each, i) => i === 0 || each <= history[i - 1] + rounding),
    `a cost that never rises, not ${history}`,
  );
  const truth = cost(data, result.W, result.H, terms);
  check(Math.abs(result.cost - truth) <= rounding, `a cost of ${truth}, not ${result.cost}`);
}

function checkSameFit(actual, expected): void {
  for (const key of ['W', 'H']) checkClose(actual[key], expected[key], 1e-3, key);
}

/** The same fit on the cpu backend, by whichever engine did not make `result`. */
async function checkAgainstCpu(result, data, options): Promise<void> {
  const kernels = result.kernels === 'fused' ? 'graph' : 'auto';
  await tf.setBackend('cpu');
  try {
    checkSameFit(result, await fit(data, { ...options, kernels }));
  } finally {
    await tf.setBackend(result.backend);
  }
}

const cases: Record<string, (kernels: Kernels) => Promise<void>> = {};

for (const [formName, form] of Object.entries(FORMS)) {
  for (const solver of SOLVERS) {
    for (const [name, { V, terms, missing }] of Object.entries<any>(TERMS)) {
      cases[`${solver} fits ${formName} input with ${name}`] = async (kernels) => {
        const options = { rank, solver, init, kernels, missing, maxIterations: 2, ...terms };
        if (terms?.weights) options.weights = form(terms.weights);
        const result = await fit(form(V), options);
        checkSound(result, V, terms);
        if (solver === 'coupled') return checkAgainstCpu(result, form(V), options);
        const first = iteration(solver, V, W, H, terms);
        checkSameFit(result, iteration(solver, V, first.W, first.H, terms));
      };
    }

    cases[`${solver} keeps fixed components of ${formName} input`] = async (kernels) => {
      const options = { rank, solver, init, kernels, fixed: { W: [1] }, maxIterations: 2 };
      const result = await fit(form(V), options);
      checkEqual(
        result.W.map((row) => row[1]),
        W.map((row) => row[1]),
        'the fixed part',
      );
      checkSound(result, V);
      await checkAgainstCpu(result, form(V), options);
    };
  }

  for (const [name, data] of Object.entries(AWKWARD)) {
    cases[`every solver fits ${formName} input with ${name}`] = async (kernels) => {
      for (const solver of SOLVERS) {
        checkSound(await fit(form(data), { rank, solver, kernels, maxIterations: 2 }), data);
      }
    };
  }
}

const LOSSES: Record<string, LossCase> = {
  Frobenius: { beta: 2, solver: 'coupled', constrained: true },
  'sparse Frobenius with gaps': { beta: 2, solver: 'coupled', sparse: true, weights: 'gaps' },
  'Itakura–Saito with weights': { beta: 0, solver: 'coupled', weights: 'weights' },
  'a β near 1': { beta: 1.001, solver: 'mu', constrained: true },
  'sparse KL with L2': { beta: 1, solver: 'coupled', sparse: true, constrained: true },
  'the negative binomial': { beta: 1, dispersion: 3, solver: 'coupled', hasEntryTerms: true },
  'sparse KL with a term for each code': {
    beta: 1,
    solver: 'coupled',
    sparse: true,
    hasEntryTerms: true,
  },
};

cases['fits the negative binomial under the log penalty'] = async (kernels) => {
  const counts = edit((v) => Math.round(30 * v));
  const options = {
    rank,
    kernels,
    init,
    loss: 'negative-binomial',
    dispersion: 0.2,
    logH: 2,
    maxIterations: 3,
  };
  await checkAgainstCpu(await fit(counts, options), counts, options);
};

for (const [name, how] of Object.entries(LOSSES)) {
  cases[`fits ${name} as the CPU kernels do`] = (kernels) => {
    const warn = ({ message }) => check(false, `no warning, not: ${message}`);
    const objective = objectiveOf({ loss: how.beta });
    return checkLoss(
      (problem, rank) => openEngine(problem, { rank, kernels, objective }, warn),
      how,
    );
  };
}

cases['gives the codes and gradients of another loss'] = async (kernels) => {
  const outcome = async (kernels: Kernels) => {
    const costOf = (x: tf.Tensor, w: tf.Tensor) => {
      const codes = nmfCodes(x, w, { loss: 0.5, iterations: 2, kernels });
      return tf.add(tf.sum(nmfLoss(0.5)(x, tf.matMul(codes, w, false, true))), tf.sum(codes));
    };
    const positive = edit((v) => v + 1);
    const slopes = tf.tidy(() => tf.grads(costOf)([tf.transpose(positive), tf.tensor(W)]));
    return Promise.all(slopes.map((slope) => slope.array())).finally(() => tf.dispose(slopes));
  };
  const [actual, backend] = [await outcome(kernels), tf.getBackend()];
  await tf.setBackend('cpu');
  const expected = await outcome('auto').finally(() => tf.setBackend(backend));
  actual.forEach((slopes, k) => checkClose(slopes, expected[k], 2e-3, `gradient ${k}`));
};

cases['tells the codes of peaks on a high baseline'] = async (kernels) => {
  const peaks = table(N, rank, (n, r) =>
    Math.fround(50 + Math.exp(-((n / 4 - 2.3 * (r + 1)) ** 2))),
  );
  const codes = table(rank, T, (r, t) => ((r + t) % 4) / 4);
  const spectra = multiply(peaks, codes);
  for (const loss of ['kl', 'frobenius'] as const) {
    const given = { init: { W: peaks }, fixed: { W: true }, maxIterations: 8 };
    const { H } = await fit(spectra, { rank, kernels, loss, ...given });
    checkClose(H, codes, 0.01, `the codes under ${loss}`);
  }
  const found = tf.tidy(() =>
    tf.transpose(nmfCodes(tf.transpose(spectra), tf.tensor(peaks), { kernels, iterations: 4 })),
  );
  checkClose(await found.array().finally(() => found.dispose()), codes, 0.01, "the layer's codes");
};

cases['recovers an exact product'] = async (kernels) => {
  const exact = multiply(W, H);
  const result = await fit(exact, { rank, kernels, maxIterations: 25 });
  checkClose(multiply(result.W, result.H), exact, 0.01, 'WH and V');
};

cases['starts from nndsvd'] = async (kernels) => {
  const options = { rank, kernels, init: 'nndsvd', solver: 'mu', maxIterations: 1 };
  await checkAgainstCpu(await fit(V, options), V, options);
};

cases['takes a tensor, and says which backend and kernels ran'] = async (kernels) => {
  const tensor = tf.tidy(() => tf.mul(V, 1));
  const result = await fit(tensor, { rank, kernels, maxIterations: 1, tolerance: 0 });
  checkEqual(await tensor.array(), V, 'the input');
  tensor.dispose();
  checkSound(result, V);
  checkEqual(result.backend, tf.getBackend(), 'backend');
  const hasFused = result.backend !== 'webgl' && !(tf.backend() as any).isUsingGpuDevice;
  checkEqual(result.kernels, kernels === 'auto' && hasFused ? 'fused' : 'graph', 'kernels');
  checkEqual(result.warnings, [], 'warnings');
};

cases['stops on an abort, with the factors of that iteration'] = async (kernels) => {
  const controller = new AbortController();
  const onIteration = () => controller.abort();
  const result = await fit(V, { rank, kernels, signal: controller.signal, onIteration });
  checkEqual([result.stopReason, result.iterations], ['aborted', 1], 'the stop');
  checkSound(result, V);
};

cases['passes on errors'] = async (kernels) => {
  await checkRejects(
    fit(
      edit((v, n) => (n === 2 ? -1 : v)),
      { rank, kernels },
    ),
    /negative.*row 2/,
  );
  const onIteration = ({ restart }) => check(restart === 0, 'one start');
  const options = { rank, kernels, restarts: 2, maxIterations: 1, onIteration };
  await checkRejects(fit(toSparse(V), options), /one start/);
};

cases['moves one small read to the host for each iteration, and no data back'] = async (
  kernels,
) => {
  const backend = tf.backend();
  for (const form of Object.values(FORMS)) {
    const [reads, syncReads, writes]: number[][] = [[], [], []];
    let counting = false;
    const read = backend.read;
    backend.read = async (id) => {
      const counts = counting;
      const values = await read.call(backend, id);
      if (counts) reads.push(values.length);
      return values;
    };
    const stops = [
      () => (backend.read = read),
      watch(backend, 'readSync', () => counting && syncReads.push(1)),
      watch(backend, 'write', (values) => counting && writes.push(values?.length ?? 0)),
    ];
    const onIteration = ({ iteration }) => (counting = iteration < 4);
    const result = await factorize(form(V), {
      rank,
      kernels,
      maxIterations: 4,
      onIteration,
    }).finally(() => stops.forEach((stop) => stop()));
    result.dispose();
    const onGpu = /^web/.test(result.backend);
    const usesBackend = result.kernels === 'graph';
    checkEqual(reads, Array(usesBackend ? 3 : 0).fill(2 * rank + 1), 'the sizes of the reads');
    // The backends that compute on the host use these two methods in their own ops.
    if (!onGpu) continue;
    checkEqual(syncReads.length, 0, 'the number of blocking reads');
    check(Math.max(...writes) <= rank * rank, `small uploads, not ${Math.max(...writes)} numbers`);
  }
};

export const CASE_NAMES = Object.keys(cases);

/** Rejects if the case fails or leaves a tensor behind. */
export async function runCase(name: string, kernels: Kernels): Promise<void> {
  const before = tf.memory().numTensors;
  await cases[name](kernels);
  checkEqual(tf.memory().numTensors - before, 0, 'the number of leaked tensors');
}
