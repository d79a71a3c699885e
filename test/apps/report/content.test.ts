import { PNG } from 'pngjs';
import { heatMap } from '../../../src/apps/report/charts.js';
import { groupColumns } from '../../../src/apps/report/client/grouping.js';
import { describeComponents } from '../../../src/apps/report/fit/components.js';
import { renderFitReport } from '../../../src/apps/report/fit/render.js';
import { fitOf, MUTATIONS, specsOf } from './support.js';

const cellsOf = (spec) => [...Buffer.from(spec.cells, 'base64')];
const heatOf = (page) => specsOf(page).find(({ kind }) => kind === 'heat');
const namesOf = (features) => features.map(({ name }) => name);

test('distinctive features are neither the ubiquitous nor the rare ones', () => {
  const featureNames = ['the', 'orbit', 'typo', 'goal'];
  const W = [
    [60, 500],
    [39, 10],
    [1, 0],
    [0, 490],
  ];
  const [space, sport] = describeComponents(
    fitOf(
      W,
      [
        [10, 20],
        [1, 0],
      ],
      { featureNames },
    ),
  ).used;
  expect(namesOf(space.largest)).toEqual(['the', 'orbit', 'typo']);
  expect(namesOf(space.distinctive)).toEqual(['orbit', 'typo', 'the']);
  expect(space.distinctive[0]).toMatchObject({ weight: 0.39, lead: 39 });
  expect(namesOf(sport.distinctive)).toEqual(['goal']);
  expect([space.share, sport.share]).toEqual([0.75, 0.25]);
});

test('the heat map shows shares whatever the scale of W, and leaves empty samples blank', () => {
  const spec = heatOf(
    renderFitReport(
      fitOf(
        [
          [10, 0],
          [0, 1],
        ],
        [
          [1, 3, 0],
          [40, 0, 0],
        ],
      ),
    ),
  );
  expect(cellsOf(spec)).toEqual([50, 250, 255, 200, 0, 255]);
});

test('columns are grouped by their largest row', () => {
  const rows = [
    [0.2, NaN, 0.6, 0.9, 0.4],
    [0.8, NaN, 0.4, 0.1, 0.6],
  ];
  expect(groupColumns([2, 5], (i, j) => rows[i][j])).toEqual([3, 2, 0, 4, 1]);
});

test('a large square map is averaged in blocks', () => {
  const axis = { noun: 'samples', names: Array.from({ length: 1000 }, (_, k) => `s${k}`) };
  const value = { name: 'consensus', min: 0, max: 1 };
  const map = heatMap(
    { rows: axis, columns: axis, value, at: (i, j) => +(i === j) },
    { label: '' },
  );
  const spec = heatOf(map.source);
  expect([spec.rows.names.length, spec.columns.names[0]]).toEqual([500, 's0 … s1']);
  expect(cellsOf(spec).slice(0, 2)).toEqual([125, 0]);
});

test('a report stays small however many samples there are', () => {
  const H = [1, 2].map((r) => Array.from({ length: 200_000 }, (_, j) => (j * r) % 7));
  const page = renderFitReport(
    fitOf(
      [
        [1, 0],
        [0, 1],
      ],
      H,
    ),
  );
  expect(page.length).toBeLessThan(2e6);
  expect(page).toContain('40,000 evenly spaced samples of 200,000');
});

test.each([
  ['rows', [0, 51, 102, 153, 204, 255]],
  ['columns', [0, 102, 204, 51, 153, 255]],
] as const)('pictures fold by %s', (order, expected) => {
  const W = [0, 1, 2, 3, 4, 5].map((w) => [w]);
  const page = renderFitReport(fitOf(W, [[1, 2]], { image: { width: 3, height: 2, order } }));
  const { width, height, data } = PNG.sync.read(
    Buffer.from(/png;base64,([^"]+)/.exec(page)[1], 'base64'),
  );
  expect([width, height]).toEqual([3, 2]);
  expect([...data].filter((_, k) => k % 4 === 0)).toEqual(expected);
});

test('mutation types are drawn by class of substitution', () => {
  const featureNames = MUTATIONS;
  const W = featureNames.map((name) => [name === 'C[C>A]A' ? 1 : 0]);
  const [{ labels, values, groups }] = specsOf(renderFitReport(fitOf(W, [[1]], { featureNames })));
  expect([labels[4], values[4], labels[16]]).toEqual(['C[C>A]A', 1, 'A[C>G]A']);
  expect(groups[0]).toEqual({ name: 'C>A', size: 16 });
});
