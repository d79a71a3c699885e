// Tiny problems for each loss, on which an engine must equal the fused CPU engine.
import { FusedEngine } from '../../src/engines/cpu/engine.js';
import { makeProblem, served, toSparse } from '../support/problems.js';
import { table, total, type Rows } from '../support/reference.js';
import { checkClose } from './checks.js';
import { lossOf } from '../../src/objective/losses/index.js';
import { pair } from '../../src/matrix/sides.js';

const [N, T, RANK] = [37, 14, 3];
const turn = (rows: Rows) => table(rows[0].length, rows.length, (t, n) => rows[n][t]);
const toDense = (rows: Rows) => ({ shape: [N, T], values: Float32Array.from(rows.flat()) });
const bySide = (rows: Rows) =>
  pair((side) => Float64Array.from(side === 'W' ? rows : turn(rows), total));

const WEIGHTS = {
  weights: (n, t) => (n + 2 * t) % 4,
  gaps: (n, t) => ((n + 3 * t) % 7 ? 1 : 0),
};

export interface LossCase {
  beta: number;
  /** For the negative binomial, with a β of 1. */
  dispersion?: number;
  /** A linear term for each entry of H. */
  hasEntryTerms?: boolean;
  solver: 'coupled' | 'mu';
  sparse?: boolean;
  weights?: keyof typeof WEIGHTS;
  /** L1, L2 and a fixed component. */
  constrained?: boolean;
}

/** Compares two iterations. `open` takes a problem and a rank, and gives an engine. */
export async function checkLoss(open, how: LossCase) {
  const { beta, dispersion, hasEntryTerms, solver, sparse, weights, constrained } = how;
  const { V, W, H } = makeProblem(N, T, RANK, 1, beta > 0 ? 0.7 : 1);
  const weight = weights ? WEIGHTS[weights] : () => 1;
  const [form, scale] = [sparse ? toSparse : toDense, 2 ** -3];
  // Sparse gaps are corrections to a weight of 1. They are negative, so they are set by hand.
  const base = sparse && weights === 'gaps' ? 1 : 0;
  const matrix = form(table(N, T, (n, t) => Math.abs(weight(n, t) - base)));
  if (base) matrix.values.fill(-1);
  const problem: any = {
    ...served(beta, sparse ? 'sparse' : 'dense', weights),
    ...(dispersion && { loss: lossOf('negative-binomial', dispersion), passes: 'entrywise' }),
    ...{ hasEntryTerms, scale, weights: weights && { base, matrix } },
    data: form(table(N, T, (n, t) => weight(n, t) * V[n][t])),
    lineSums: bySide(table(N, T, (n, t) => weight(n, t) * V[n][t] * scale)),
    halfSquares: bySide(table(N, T, (n, t) => (weight(n, t) * (V[n][t] * scale) ** 2) / 2)),
  };
  const each = (W, H) => ({ W: new Float32Array(RANK).fill(W), H: new Float32Array(RANK).fill(H) });
  const params = {
    ...{ solver, epsilon: 0.01, alpha: 4, relaxation: 1.5 },
    linear: constrained ? each(0.02, 0.05) : each(0, 0),
    quadratic: constrained ? each(0.3, 8) : undefined,
    entryTerms: hasEntryTerms && Float32Array.from({ length: T * RANK }, (_, k) => k % 5),
    fixed: { W: Uint8Array.of(0, +!!constrained, 0), H: new Uint8Array(RANK) },
  };
  const run = async (engine) => {
    try {
      await engine.write('W', Float32Array.from(W.flat()));
      await engine.write(
        'H',
        Float32Array.from(turn(H).flat(), (h) => h * scale),
      );
      const onW = { ...params, linear: { ...params.linear }, entryTerms: undefined };
      const last = hasEntryTerms ? onW : params;
      const found = [await engine.evaluate(params)];
      for (let i = 0; i < 2; i++) {
        await engine.step('H', params);
        await engine.step('W', last);
        found.push(await engine.evaluate(last));
      }
      const { sums, squares = sums } = found[2];
      return {
        ...Object.fromEntries(found.map(({ cost }, i) => [`cost ${i}`, cost])),
        sums: [sums, squares].flatMap(({ W, H }) => [...W, ...H]),
        W: [...(await engine.read('W'))],
        H: [...(await engine.read('H'))],
      };
    } finally {
      engine.dispose();
    }
  };
  const expected = await run(await FusedEngine.open(problem, RANK, 1));
  const actual = await run(await open(problem, RANK));
  for (const key in expected)
    checkClose(actual[key], expected[key], /cost/.test(key) ? 1e-4 : 1e-3, key);
}
