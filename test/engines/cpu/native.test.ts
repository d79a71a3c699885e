import { addonFault, findAddon } from '../../../src/engines/cpu/addon.js';
import { fit, makeProblem, SOLVERS, toSparse } from '../../support/problems.js';
import { multiply, table } from '../../support/reference.js';
import { describeNatively, OFFERED, withInstructions } from './support.js';

// The shapes straddle every vector, tile, panel, block, segment and strip boundary.
const SHAPES = [
  [1, 1, 1],
  [7, 9, 2],
  [65, 17, 5],
  [33, 301, 11],
  [263, 33, 13],
  [41, 49, 18],
  [50, 47, 23],
  [37, 130, 28],
  [75, 81, 67],
];
/** Values that are stored in 4 bytes, in 1 and in 2. */
const FORMS = [(v) => v, (v) => Math.round(9 * v) % 256, (v) => Math.round(999 * v) % 65536];

async function expectSameBits(V, options) {
  const settings = { maxIterations: 4, tolerance: 0, ...options };
  const run = async (name) => {
    const { W, H, history, instructions } = await withInstructions(name, () => fit(V, settings));
    expect(instructions).toBe(name);
    return { W, H, history };
  };
  const expected = await run('wasm');
  for (const name of OFFERED) expect(await run(name)).toEqual(expected);
}

describeNatively('the native passes give the bits of WebAssembly', () => {
  test.each(SHAPES)('on %i×%i at rank %i', async (rows, columns, rank) => {
    const { V } = makeProblem(rows, columns, rank, rows, rows > 1 ? 0.6 : 1);
    for (const [i, form] of FORMS.entries()) {
      const values = V.map((row) => row.map(form));
      for (const solver of i ? ['coupled'] : SOLVERS) {
        await expectSameBits(values, { rank, solver, threads: 1 });
        await expectSameBits(toSparse(values), { rank, solver, l1W: 0.3, l1H: 0.1, threads: 1 });
      }
    }
  });

  test.each(['kl', 'frobenius'])('by residuals, under the loss %s', async (loss) => {
    const { W, H } = makeProblem(75, 41, 5);
    for (const form of [(z) => z, (z) => Math.round(4000 * z)]) {
      const V = multiply(W, H).map((row) => row.map(form));
      for (const input of [V, toSparse(V)]) {
        await expectSameBits(input, { rank: 5, loss, maxIterations: 20, threads: 1 });
      }
    }
  });

  test('with weights, missing entries and an SVD start, on several threads', async () => {
    const { V } = makeProblem(221, 170, 5, 4, 0.7);
    const holes = V.map((row, n) => row.map((v, t) => ((n + 3 * t) % 7 ? v : NaN)));
    const weights = table(221, 170, (n, t) => (n * t) % 4);
    const options = { rank: 5, missing: 'nan', init: 'nndsvd', threads: 2, maxIterations: 40 };
    await expectSameBits(holes, { ...options, weights });
    await expectSameBits(toSparse(holes), options);
  });

  test.each(['kl', 'frobenius', 1.5, 0.5])('with L2, under the loss %s', async (loss) => {
    const { V } = makeProblem(70, 45, 6, 2, 0.7);
    for (const solver of ['coupled', 'mu']) {
      const options = { rank: 6, loss, solver, l2W: 0.2, l2H: 0.5, threads: 1 };
      for (const input of [V, toSparse(V)]) await expectSameBits(input, options);
    }
  });

  test('on very sparse data at a high rank, where most entries are pinned', async () => {
    const { V } = makeProblem(150, 90, 4, 1, 0.04);
    await expectSameBits(toSparse(V), { rank: 45, threads: 1, maxIterations: 8 });
    await expectSameBits(toSparse(V), { rank: 14, threads: 1, maxIterations: 8 });
  });

  test('with more than 65,536 lines', async () => {
    const V = toSparse(table(66_000, 3, (n, t) => ((n + t) % (50 * t + 90) ? 0 : 1 + t + (n % 7))));
    await expectSameBits(V, { rank: 2, threads: 1 });
  });
});

test('passes that do not load leave WebAssembly to run, and say why', async () => {
  const dlopen = jest.spyOn(process, 'dlopen').mockImplementation(() => {
    throw new Error('wrong ELF class\nand more');
  });
  await withInstructions('wasm', async () => expect(findAddon()).toBeUndefined());
  const { instructions, cost } = await fit([[1, 2]], { rank: 1 });
  expect([instructions, cost]).toEqual(['wasm', expect.closeTo(0)]);
  expect(addonFault()).toMatch(/^wrong ELF class$|built without/);
  dlopen.mockRestore();
});

test('unknown instructions are refused', () =>
  expect(withInstructions('sse', () => fit([[1]], { rank: 1 }))).rejects.toThrow(
    "TFJS_NMF_INSTRUCTIONS is 'sse'",
  ));

test('a sparse index out of range is refused before it reaches the passes', async () => {
  const V = toSparse([[1], [2]]);
  V.indices[1] = 2;
  await expect(fit(V, { rank: 1 })).rejects.toThrow('indices were changed');
});
