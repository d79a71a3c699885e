import { assignRows } from '../../src/survey/assignment.js';
import { createRandom } from '../../src/util/random.js';
import { table, total } from '../support/reference.js';

const orders = (list: number[]) =>
  list.length < 2
    ? [list]
    : list.flatMap((first) =>
        orders(list.filter((it) => it !== first)).map((it) => [first, ...it]),
      );

test.each([1, 2, 3, 4, 5, 6])('no order of %i rows costs less, with ties or without', (size) => {
  const random = createRandom(size);
  const all = orders([...Array(size).keys()]);
  for (let trial = 0; trial < 40; trial++) {
    const costs = table(size, size, () => (trial % 2 ? random() : Math.floor(3 * random())));
    const costOf = (rows: number[]) => total(rows.map((row, column) => costs[row][column]));
    const rows = assignRows(costs);
    expect(all).toContainEqual(rows);
    expect(costOf(rows)).toBeCloseTo(Math.min(...all.map(costOf)), 12);
  }
});
