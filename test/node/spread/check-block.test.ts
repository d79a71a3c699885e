import { encodeBlock } from '../../../src/matrix/blocks.js';
import { checkBlock } from '../../../src/node/spread/check-block.js';
import { toSparse } from '../../support/problems.js';

// The last two columns of a 3×34 matrix.
const [block, bytes] = encodeBlock(
  toSparse([
    [1, 0],
    [2, 3],
    [0, 4],
  ]),
  32,
);

test('a sound block passes, on either axis', () => {
  checkBlock(block, bytes, [3, 34], 1);
  checkBlock(block, bytes, [34, 3], 0);
});

test.each([
  [{ first: 64 }, 'outside the matrix'],
  [{ first: -32 }, 'outside the matrix'],
  [{ first: 1 }, 'start at a panel'],
  [{ first: '0' }, 'start at a panel'],
  [{ lines: 3 }, 'outside the matrix'],
  [{ lines: 1.5 }, 'outside the matrix'],
  [{ indexSize: 1 }, 'indices of 1 bytes'],
  [{ valueSize: 0 }, 'values of 0'],
  [{ valueSize: 3 }, 'values of 3'],
  [{ indices: 0 }, 'out of place'],
  [{ indices: 2 ** 20 }, 'out of place'],
  [{ values: block.values + 1 }, 'out of place'],
  [{ values: block.indices }, 'lines that lie outside it'],
  [{ bytes: block.bytes + 64 }, 'bytes, not'],
])('a block with %j is refused', (change, message) => {
  expect(() => checkBlock({ ...block, ...change }, bytes, [3, 34], 1)).toThrow(message);
});

test('an entry past the end of its line is refused', () => {
  expect(() => checkBlock(block, bytes, [2, 34], 1)).toThrow('an entry outside the matrix');
});
