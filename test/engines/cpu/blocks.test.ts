import { BlockExecutor, blockExecutor } from '../../../src/engines/cpu/blocks.js';
import { FusedEngine } from '../../../src/engines/cpu/engine.js';
import { openWorkspace } from '../../../src/engines/cpu/open.js';
import { decodeBlock, encodeBlock } from '../../../src/matrix/blocks.js';
import { measure } from '../../../src/matrix/measure.js';
import { SparseMatrix } from '../../../src/matrix/sparse.js';
import { createRandom } from '../../../src/util/random.js';
import { makeProblem, served, SOLVERS, toSparse } from '../../support/problems.js';

const RANK = 5;

function inBlocks(V: SparseMatrix, height: number) {
  const encoded = [V.transpose(), V].map(({ shape: [length, count], pointers, indices, values }) =>
    Array.from({ length: Math.ceil(count / height) }, (_, i) => {
      const own = pointers.slice(i * height, (i + 1) * height + 1);
      const lists = [indices, values].map((list) => list.slice(own[0], own.at(-1)));
      const starts = own.map((pointer) => pointer - own[0]);
      return encodeBlock(new SparseMatrix([length, own.length - 1], starts, ...lists), i * height);
    }),
  );
  const blocks = encoded.map((list) => list.map(([block]) => block));
  const read = async (axis, index, into) => into.set(encoded[axis][index][1]);
  return { shape: V.shape, nnz: V.nnz, blocks, read };
}

/** Its first rows hold bytes, the next larger counts and the last fractions. */
const V = toSparse(
  makeProblem(150, 101, RANK, 1, 0.4).V.map((row, n) =>
    row.map((v) => (n < 64 ? Math.ceil(v) : n < 128 ? Math.ceil(300 * v) : v)),
  ),
);
const { rowSums, columnSums } = measure('V', V);
const scale = 2 ** -10;
const lineSums = { W: rowSums.map((sum) => sum * scale), H: columnSums.map((sum) => sum * scale) };
const both = (values) => ({ W: values, H: values });
const halfSquares = both(Float64Array.of(1e3));

async function run(data, beta, solver, spread?) {
  const makeExecutor = 'blocks' in data ? blockExecutor(spread) : undefined;
  const engine = await FusedEngine.open(
    { data, scale, lineSums, halfSquares, ...served(beta, makeExecutor ? 'disk' : 'sparse') },
    RANK,
    2,
    makeExecutor,
  );
  const params = {
    ...{ solver, epsilon: 0.01, alpha: 4, relaxation: 1.5 },
    linear: both(new Float32Array(RANK).fill(0.01)),
    quadratic: beta === 2 ? both(new Float32Array(RANK).fill(0.1)) : undefined,
    fixed: both(Uint8Array.of(0, 1, 0, 0, 0)),
  };
  try {
    await engine.write('W', new Float32Array(150 * RANK).map(createRandom(0)));
    await engine.project('H');
    const costs = [(await engine.evaluate(params)).cost];
    for (let i = 0; i < 3; i++) {
      for (const side of ['H', 'W'] as const) await engine.step(side, params);
      costs.push((await engine.evaluate(params)).cost);
    }
    return { costs, W: await engine.read('W'), H: await engine.read('H') };
  } finally {
    engine.dispose();
  }
}

const CASES = [...SOLVERS.map((solver) => [1, solver]), [2, 'coupled']];

test.each(CASES)(
  'at β = %i, %s on blocks gives the bits that it gives in memory',
  async (...how) => {
    const expected = await run(V, ...how);
    expect(expected.costs[3]).toBeLessThan(expected.costs[0]);
    expect(await run(inBlocks(V, 64), ...how)).toEqual(expected);
  },
);

test.each(CASES)('at β = %i, %s gives them from another memory too', async (beta, solver) => {
  const problem = { data: inBlocks(V, 32), scale, lineSums, halfSquares, ...served(beta, 'disk') };
  const { space, pool } = await openWorkspace(problem, RANK, 1);
  const remote = new BlockExecutor(problem, space, pool);
  const send = (from, to) => to.forEach((part, i) => part.set(from[i]));
  const spread = async (local, operation) => {
    const { side } = operation;
    send(local.sharedBy(side), remote.sharedBy(side));
    for (const index of local.blocksOf(side).keys()) {
      send(local.linesOf(side, index), remote.linesOf(side, index));
      await remote.run(operation, [index]);
      send(remote.linesOf(side, index), local.linesOf(side, index));
    }
  };
  expect(await run(problem.data, beta, solver, spread)).toEqual(await run(V, beta, solver));
  pool.release();
});

test('a block that cannot be read fails the step', async () => {
  const data = inBlocks(V, 32);
  const read = async (axis, index, into) =>
    index === 2 ? Promise.reject(new Error('gone')) : data.read(axis, index, into);
  await expect(run({ ...data, read }, 1, 'mu')).rejects.toThrow('gone');
});

test('a block decodes to its lines', () => {
  expect(decodeBlock(...encodeBlock(V, 0), 150)).toEqual(V);
});
