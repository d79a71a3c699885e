import { makeCounts } from '../support/counts.js';
import { fit, toSparse } from '../support/problems.js';
import { multiply, transpose } from '../support/reference.js';

const { V, random } = makeCounts(40, 24, 2, 100);
const isGap = (n: number, t: number) => (n + 3 * t) % 5 === 0;
const edit = (rows, change) => rows.map((row, n) => row.map((v, t) => change(v, n, t)));
const holed = (rows) => edit(rows, (v, n, t) => (isGap(n, t) ? NaN : v));
// Sample 7 alone has a third part.
const odd = edit(V, (v, _n, t) => (t === 7 ? v + Math.round(2000 * random() ** 4) : v));
const weights = edit(V, (_v, n, t) => (isGap(n, t) ? 0 : 3));

test.each([
  ['gaps', holed(odd), { missing: 'nan' }, { samples: [7] }],
  ['sparse gaps', toSparse(holed(odd)), { missing: 'nan' }, { samples: [7] }],
  ['sparse weights', toSparse(odd), { weights: toSparse(weights) }, { samples: [7] }],
  ['gaps in an odd feature', transpose(holed(odd)), { missing: 'nan' }, { features: [7] }],
])('a wild estimate is warned of, and its place named: %s', async (_name, data, terms, place) => {
  const { W, H, diagnostics } = await fit(data, { rank: 3, ...terms });
  const { details } = diagnostics.find(({ code }) => code === 'wild-imputation');
  expect(details).toMatchObject(place);
  expect(details.largest / Math.max(...multiply(W, H).flat())).toBeCloseTo(1, 4);
});

test('ordinary gaps draw no warning', async () => {
  expect((await fit(holed(V), { rank: 2, missing: 'nan' })).warnings).toEqual([]);
});
