import { isTooSmallFor } from '../../src/engines/small-fits.js';
import { generateCounts } from '../../src/matrix/generate.js';

test.each([
  [[1000, 100], 1, 10, [true, true]],
  [[1000, 1000], 1, 20, [false, true]],
  [[1000, 1000], 1, 100, [false, false]],
  // Stored entries count, and not the shape.
  [[5000, 5000], 0.001, 10, [true, true]],
  [[5000, 5000], 0.001, 200, [false, false]],
] as const)('%j at density %d and rank %d: too small is %j', (shape, density, rank, expected) => {
  const fit = { V: generateCounts(shape, density), rank };
  expect([isTooSmallFor('webgpu', fit), isTooSmallFor('tensorflow', fit)]).toEqual(expected);
});
