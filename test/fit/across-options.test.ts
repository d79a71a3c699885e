// Whatever the options, a fit that gives no warning is as good as a long float64 fit from it.
import fc from 'fast-check';
import { NMF } from '../../src/index.js';
import { batches, forbidLeaks, take } from '../estimator/support.js';
import { makeCounts } from '../support/counts.js';
import { longFit } from '../support/long-fit.js';
import { fit, toSparse } from '../support/problems.js';
import { cost, total, transpose } from '../support/reference.js';

forbidLeaks();

/** For a longer search: `FIT_RUNS=1000 FIT_SEED=7 npx jest across-options`. */
const search = (runs: number) => ({
  seed: Number(process.env.FIT_SEED ?? 14),
  numRuns: Number(process.env.FIT_RUNS ?? runs),
  endOnFailure: true,
});

const choices = {
  seed: fc.nat(),
  size: fc.constantFrom(10, 300, 1e4),
  spare: fc.constantFrom(0, 0, 1),
  penalty: fc.constantFrom(0, 0, 0.02, 0.5),
  tilt: fc.constantFrom(1, 30),
  known: fc.constantFrom(0, 0, 1, 3),
  gaps: fc.constantFrom('none', 'nan', 'weights'),
  sparse: fc.boolean(),
  continued: fc.boolean(),
};

function pose({ seed, size, spare, penalty, tilt, known, gaps, sparse }, samples: number) {
  const { V: full, W, random } = makeCounts(12, samples, 3, size, seed);
  const V = full.map((row) => row.map((v) => (gaps === 'nan' && random() < 0.1 ? NaN : v)));
  const weights = V.map((row) => row.map(() => (random() < 0.1 ? 0 : Math.ceil(3 * random()))));
  const l1 = penalty * Math.sqrt(size * samples);
  const terms = {
    l1W: l1 * tilt,
    l1H: l1 / tilt,
    weights: gaps === 'weights' ? weights : undefined,
  };
  const fixed = [0, 1, 2].slice(0, known);
  return {
    V,
    terms,
    fixed,
    parts: W.map((row) => fixed.map((r) => Math.fround(row[r]))),
    form: sparse ? toSparse : (rows) => rows,
    options: { rank: 3 + spare, seed, missing: 'nan' as const, l1W: terms.l1W, l1H: terms.l1H },
    /** The cost of W and H, and of a long fit from them. */
    judge(W, H, steps) {
      const long = longFit(V, W, H, terms, fixed, steps);
      return [cost(V, W, H, terms), cost(V, long.W, long.H, terms)];
    },
  };
}

test('factorize', async () => {
  const solver = fc.constantFrom('coupled', 'coupled', 'dna', 'mu');
  let judged = 0;
  const property = fc.asyncProperty(fc.record({ ...choices, solver }), async (choice) => {
    const { V, terms, fixed, parts, form, options, judge } = pose(choice, 14);
    const all = { ...options, ...terms, solver: choice.solver, fixed: { W: fixed } };
    const init = fixed.length > 0 ? { W: parts } : 'random';
    const begun = choice.continued && (await fit(form(V), { ...all, init, maxIterations: 30 }));
    const result = await fit(form(V), { ...all, init: begun || init });

    const rounding = 2e-6 * (total(V.flat().filter((v) => v > 0)) + result.cost);
    const [reached, reachable] = judge(result.W, result.H, 500);
    expect(Math.abs(result.cost - reached)).toBeLessThan(rounding);
    const costs = [...(begun ? [begun.cost] : []), ...result.history];
    costs.slice(1).forEach((each, i) => expect(each).toBeLessThan(costs[i] + rounding));
    expect(result.W.map((row) => row.slice(0, fixed.length))).toEqual(parts);
    if (result.stopReason !== 'converged') return void expect(result.warnings).not.toEqual([]);
    expect(reached).toBeLessThan(1.03 * reachable);
    judged++;
  });
  await fc.assert(property, search(60));
  expect(judged).toBeGreaterThan(0.7 * search(60).numRuns);
}, 600_000);

test('streams', async () => {
  const way = fc.constantFrom('epochs', 'once', 'partialFit');
  const property = fc.asyncProperty(fc.record({ ...choices, way }), async (choice) => {
    const { V, terms, fixed, parts, form, options, judge } = pose(choice, 300);
    const given = fixed.length > 0 && { init: { components: transpose(parts) }, fixed: true };
    const nmf = new NMF({ ...options, ...given, onWarning() {} });
    const weights = terms.weights && transpose(terms.weights);
    const data = batches(transpose(V), 100).map((rows, i) => ({
      xs: form(rows),
      weights: weights && batches(weights, 100)[i],
    }));
    const call = { bufferSize: 8000 };
    if (choice.way === 'partialFit') {
      for (const { xs, weights } of data) await nmf.partialFit(xs, { weights });
    } else await nmf.fitDataset(choice.way === 'once' ? data.values() : data, call);
    if (choice.continued) {
      const copy = NMF.fromBytes(nmf.toBytes());
      expect(await take(copy.components)).toEqual(await take(nmf.components));
      await nmf.fitDataset(data, { ...call, warmStart: true });
    }

    const W = transpose(await take(nmf.components));
    const H = transpose(await take(nmf.transform(transpose(V), { weights })));
    expect(W.map((row) => row.slice(0, fixed.length))).toEqual(parts);
    const [reached, reachable] = judge(W, H, 150);
    expect(reached).toBeLessThan(1.15 * reachable);
  });
  await fc.assert(property, search(12));
}, 600_000);
