import { coupledIteration } from '../support/coupled-reference.js';
import { fit, makeProblem, relativeError, toSparse } from '../support/problems.js';
import { cost, multiply, table } from '../support/reference.js';

const [ROWS, COLUMNS, RANK, ITERATIONS] = [19, 37, 5, 4];

const VARIANTS = {
  plain: {},
  L1: { l1W: 0.3, l1H: 0.1 },
  L2: { l2W: 0.2, l2H: 0.5 },
  'L1 on W and L2 on H': { l1W: 0.3, l2H: 0.5 },
  'L1 and L2 on H alone': { l1H: 0.3, l2H: 0.5 },
  weights: { weights: table(ROWS, COLUMNS, (n, t) => ((3 * n + t) % 5) / 2) },
  // C knows nothing of weights, so these make Newton's step go much too far.
  'one heavy row': { weights: table(ROWS, COLUMNS, (n) => (n ? 1 : 300)) },
  gaps: { missing: 'nan' },
  'some components fixed': { fixed: { W: [0, 3], H: [1] }, l1W: 0.3, l1H: 0.1 },
  'W fixed': { fixed: { W: [0, 1, 2, 3, 4] } },
  'H fixed': { fixed: { H: [0, 1, 2, 3, 4] } },
};

/** A problem, and the reference's iterations on it. */
function follow(loss: string | number, variant: string) {
  const terms = { loss, ...VARIANTS[variant] };
  // Itakura–Saito refuses zeros.
  const { V, ...init } = makeProblem(ROWS, COLUMNS, RANK, 7, loss === 'itakura-saito' ? 1 : 0.7);
  if (terms.missing) V.forEach((row, n) => (row[(5 * n) % COLUMNS] = row[n] = NaN));
  if (variant === 'one heavy row') {
    init.W = table(ROWS, RANK, (n, r) => init.W[n][r] / (n === 0 || n % RANK === r ? 1 : 16));
  }
  const steps = [coupledIteration(V, init.W, init.H, terms)];
  while (steps.length < ITERATIONS)
    steps.push(coupledIteration(V, steps.at(-1).W, steps.at(-1).H, terms));
  return { V, init, terms, steps };
}

describe.each(['kl', 'frobenius', 'itakura-saito', 0.5, 1.5])('loss %s', (loss) => {
  const runs = Object.keys(VARIANTS).map((variant) => ({ variant, ...follow(loss, variant) }));

  describe.each(['fused', 'graph'])('the %s kernels follow the reference', (kernels) => {
    test.each(runs)('$variant', async ({ V, init, terms, steps }) => {
      // The other losses make sparse data dense.
      for (const data of loss === 'kl' || loss === 'frobenius' ? [V, toSparse(V)] : [V]) {
        const seen = [];
        const result = await fit(data, {
          ...{ ...terms, rank: RANK, init, maxIterations: ITERATIONS, tolerance: 0 },
          kernels: kernels === 'fused' ? 'auto' : kernels,
          onIteration({ factors }) {
            const { W, H } = factors();
            seen.push({ W: W.arraySync(), H: H.arraySync() });
            [W, H].forEach((factor) => factor.dispose());
          },
        });
        expect(result.kernels).toBe(kernels);
        steps.forEach(({ W, H }, i) => {
          expect(relativeError(seen[i].W, W)).toBeLessThan(2e-4);
          expect(relativeError(seen[i].H, H)).toBeLessThan(2e-4);
          expect(result.history[i + 1] / cost(V, W, H, terms)).toBeCloseTo(1, 4);
        });
      }
    });
  });

  test('the problems take the whole step, and its fallbacks', () => {
    const taken = runs.flatMap(({ steps }) => steps.flatMap((step) => step.taken));
    const kinds = ['whole', 'half', ...(loss === 'itakura-saito' ? [] : ['mu'])];
    expect(kinds.filter((kind) => !taken.includes(kind))).toEqual([]);
  });
});

describe.each(['kl', 'frobenius', 0.5])('close to the data, under %s', (loss) => {
  const { W, H } = makeProblem(ROWS, COLUMNS, RANK, 7);
  const V = multiply(W, H).map((row, n) => row.map((z, t) => z * (1 + 0.004 * Math.sin(n * t))));
  const near = (rows) =>
    rows.map((row, i) => row.map((x, j) => x * (1 + 0.01 * Math.sin(i + 3 * j))));
  const init = { W: near(W), H: near(H) };
  const variants = {
    plain: {},
    penalties: { l1W: 1e-4, l2H: 1e-4 },
    'some fixed': { fixed: { W: [0], H: [3] } },
  };

  describe.each(['auto', 'graph'])('conjugate gradients follow the reference: %s', (kernels) => {
    test.each(Object.keys(variants))('%s', async (variant) => {
      const terms = { loss, ...variants[variant] };
      const [plain, expected] = [0, 3].map((steps) =>
        coupledIteration(V, init.W, init.H, terms, steps),
      );
      const options = { ...terms, rank: RANK, init, kernels, maxIterations: 1, tolerance: 0 };
      for (const data of loss === 0.5 ? [V] : [V, toSparse(V)]) {
        const result = await fit(data, options);
        for (const side of ['W', 'H']) {
          const gap = relativeError(plain[side], expected[side]);
          expect(relativeError(result[side], expected[side])).toBeLessThan(Math.min(2e-4, gap / 5));
        }
        expect(result.cost / cost(V, result.W, result.H, terms)).toBeCloseTo(1, 2);
      }
    });
  });
});
