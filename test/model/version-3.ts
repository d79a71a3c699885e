import type { SavedModel } from '../../src/model/format.js';

const matrix = (columns: number, ...values: number[]) => ({
  shape: [3, columns] as const,
  values: Float32Array.from(values),
});

/** What test/fixtures/model/version-3.nmf holds. Neither may ever change. */
export const VERSION_3: SavedModel = {
  dictionary: matrix(2, 0.75, 0.125, 0, 0, 0.25, 0.875),
  preparation: {
    scales: matrix(1, 2, 0, 0.5),
    batchNames: ['monday', 'tuesday'],
    batchFactors: matrix(2, 4, 0.25, 0, 0, 1, 1),
    batchClusters: matrix(2, 30, 5, 0, 0, 10, 35),
    batchColumn: 'day',
  },
  options: { preset: 'cells', scale: 'spread', pure: false, filter: { minSamples: 2 } },
  history: [2, 1],
};
