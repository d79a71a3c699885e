import { makeCounts } from '../support/counts.js';
import { fit } from '../support/problems.js';
import { cost } from '../support/reference.js';

const { V } = makeCounts(18, 14, 3, 40);

test.each(['auto', 'graph'])('a penalty switches entries off exactly on %s', async (kernels) => {
  const options = { rank: 3, l1W: 3, l1H: 3, kernels, maxIterations: 25 };
  const result = await fit(V, options);
  const tiny = [result.W, result.H].flat(2).filter((x) => x < 1e-8);
  expect(tiny.length).toBeGreaterThan(3);
  expect(tiny).toEqual(tiny.map(() => 0));
  expect(cost(V, result.W, result.H, options) / result.cost).toBeCloseTo(1, 5);
});

test('a faint entry of the data keeps what explains it', async () => {
  const blocks = [
    [9, 7, 1e-20],
    [8, 6, 0],
    [0, 0, 9],
  ];
  const { W, H } = await fit(blocks, { rank: 2, l1W: 0.1, l1H: 0.1 });
  expect([W, H].flat(2)).toContain(0);
  expect(cost(blocks, W, H)).toBeLessThan(1);
});

test.each(['mu', 'dna', 'coupled'])('%s continues a fit with dead components', async (solver) => {
  const options = { rank: 4, solver, l1W: 30, l1H: 30 };
  let result = await fit(V, options);
  expect(result.deadComponents.length).toBeGreaterThan(0);
  for (let i = 0; i < 6; i++) {
    const next = await fit(V, { ...options, init: result });
    expect(next.history[0] / result.cost).toBeCloseTo(1, 4);
    expect(next.cost).toBeLessThan(1.00001 * result.cost);
    result = next;
  }
});
