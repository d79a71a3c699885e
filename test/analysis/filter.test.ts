import { renumber, withFilter } from '../../src/analysis/filter.js';
import { nameByMatches } from '../../src/analysis/reference.js';
import { diagnose } from '../../src/util/warn.js';
import { dense, sparse } from './support.js';

// prettier-ignore
const V = [
  [1000, 2000, 1, 4000], // large, and the same share of every sample
  [30, 0, 0, 5],
  [0, 9, 1, 0],
  [10, 20, 0, NaN],
];

describe.each([dense, sparse])('on %p data', (form) => {
  const kept = (filter, weights?) =>
    withFilter(
      { V: form(V), weights },
      filter,
      () => {},
      async (data) => data.kept,
    );

  test('thin samples go first, and features are counted in the rest', async () => {
    expect((await kept({ minSamples: 2 }))[0]).toEqual([0, 1, 2, 3]);
    // prettier-ignore
    expect(await kept({ minTotal: 3, minSamples: 2 })).toEqual([[0, 1, 3], [0, 1, 3]]);
  });

  test('the most variable features are not the largest, nor those with gaps', async () => {
    expect((await kept({ mostVariable: 2 }))[0]).toEqual([1, 2]);
  });

  test('an entry of weight 0 does not count', async () => {
    const weights = form(V.map((row, i) => row.map((_, j) => +(i > 0 || j > 0))));
    expect((await kept({ minTotal: 100 }, weights))[1]).toEqual([1, 3]);
  });

  test('keeping nothing is an error', async () => {
    await expect(kept({ minTotal: 1e6 })).rejects.toThrow('No sample has a total of 1000000');
    await expect(kept({ minSamples: 5 })).rejects.toThrow('No feature occurs in 5 samples');
  });
});

test('warnings about filtered data count as the whole data does', () => {
  const warning = diagnose('x', { samples: [1] }, 'See ', { kind: 'sample', list: [1] });
  expect(renumber(warning, [[0], [2, 7]])).toMatchObject({
    message: 'See 7',
    details: { samples: [7] },
  });
});

test('matches lend their names once each, and not when poor or to kept components', () => {
  const matches = [0.9, 0.95, 0.5, 1].map((cosine) => ({ index: 0, name: 'S', cosine }));
  expect(nameByMatches([...'abcd'], matches, [3])).toEqual(['S-like_2', 'S-like', 'c', 'd']);
});
