import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { objectiveOf } from '../../src/objective/objective.js';
import { findObstacle, plan } from '../../src/objective/plan.js';

const [L1, L2] = [1, 2].map((n) => ({ [`l${n}W`]: 1, [`l${n}H`]: 1 }));
const each = (losses, penalties) =>
  losses.flatMap((loss) => penalties.map((penalty) => ({ loss, ...penalty })));
const OTHERS = ['itakura-saito', 0.5, 1.5];

/** The options that each column of the manual's table stands for. */
const COLUMNS = {
  'KL, or with L1': each(['kl', 1], [{}, L1]),
  'KL with L2': each(['kl'], [L2, { ...L1, ...L2 }]),
  'Frobenius, or with L2': each(['frobenius', 2], [{}, L2]),
  'Frobenius with L1': each(['frobenius'], [L1, { ...L1, ...L2 }]),
  'Other β': each(OTHERS, [{}]),
  'Other β with L1 or L2': each(OTHERS, [L1, L2]),
};

const serves =
  (...tasks) =>
  (objective) =>
    tasks.map((task) => !findObstacle(objective, task));
const fuses =
  (...tasks) =>
  (objective) =>
    tasks.map((task) => plan(objective, task).engine !== 'graph');
const [gradient, storage] = ['implicit', 'disk'];

const ROWS = {
  'Solvers `coupled` and `mu`': serves({ solver: 'coupled' }, { solver: 'mu' }),
  'Solver `dna`': serves({ solver: 'dna' }),
  'Pruned codes': serves({ prune: true }),
  'Weights and missing values': serves({ weights: {} }, { weights: {}, storage: 'sparse' }),
  'Data on disk, or through a queue': serves({ storage }),
  'On disk, with weights or the graph': serves(
    { storage, weights: {} },
    { storage, kernels: 'graph' },
  ),
  'Layer, implicit gradient': serves({ gradient }),
  'Layer, unrolled gradient': serves({ gradient: 'unrolled' }),
  'Sparse data stays sparse': (it) => [plan(it, { storage: 'sparse' }).storage === 'sparse'],
  'Fused fit on the CPU and WebGPU': fuses({ device: 'cpu' }, { device: 'webgpu' }),
  'Fused layer on the CPU and WebGPU': fuses(
    { gradient, device: 'cpu' },
    { gradient, device: 'webgpu' },
  ),
  'Fused kernels on WebGL and CUDA': fuses({ device: 'other' }, { gradient, device: 'other' }),
};

test("the manual's table says what the plan does", () => {
  const page = readFileSync(join(__dirname, '../../docs/algorithms.md'), 'utf8');
  const [header, , ...rows] = page
    .split('## What works with what')[1]
    .split('\n## ')[0]
    .match(/^\|.*/gm)
    .map((line) =>
      line
        .split('|')
        .slice(1, -1)
        .map((cell) => cell.trim()),
    );
  expect(header.slice(1)).toEqual(Object.keys(COLUMNS));
  const planned = Object.entries(ROWS).map(([name, ask]) => [
    name,
    ...Object.values(COLUMNS).map((list) => {
      const answers = new Set(list.map(objectiveOf).flatMap(ask));
      return [...answers].map((answer) => (answer ? 'yes' : 'no')).join();
    }),
  ]);
  expect(rows.filter((cells) => cells[1])).toEqual(planned);
});

test('a loss that visits every entry refuses a sparse matrix too large to be dense', () => {
  const task = { storage: 'sparse', shape: [1e6, 1e6] } as const;
  expect(plan(objectiveOf({}), task).storage).toBe('sparse');
  expect(() => plan(objectiveOf({ loss: 0.5 }), task)).toThrow('The loss 0.5 visits every entry');
});
