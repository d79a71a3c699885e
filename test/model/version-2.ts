import type { SavedModel } from '../../src/model/format.js';

/** What test/fixtures/model/version-2.nmf holds. Neither may ever change. */
export const VERSION_2: SavedModel = {
  dictionary: { shape: [3, 2], values: Float32Array.of(0.75, 0.125, 0, 0, 0.25, 0.875) },
  featureNames: ['cat', 'the', 'dog'],
  componentNames: ['first', 'second'],
  recipe: { kind: 'text', words: ['cat', 'the', 'dog'], split: 'line' },
  options: { filter: { minTotal: 5, minSamples: 2, mostVariable: 2 }, prune: 4.5 },
  history: [2, 1],
};
