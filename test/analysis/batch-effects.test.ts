import { findBatchEffects } from '../../src/analysis/batch-effects.js';
import { range } from '../../src/util/numbers.js';

/** Components 0 and 1 each lead half of one group, and component 2 the rest of both. */
function follow(heading: string, count = 200, corrected?: string) {
  const samples = range(0, count);
  const rows = samples.map((t) => [0.2, 0.2, 0.2].with(t % 4 < 2 ? t % 2 : 2, 0.6));
  const shares = { shape: [count, 3] as const, values: Float32Array.from(rows.flat()) };
  const annotations = {
    [heading]: samples.map((t) => 'ab'[t % 2]),
    plate: samples.map((t) => `${t % 5}`),
  };
  return findBatchEffects(shares, annotations, samples, corrected).map(({ details }) => details);
}

test.each(['batch', 'Donor_ID', 'seqRun', 'orig.ident', 'batch2'])(
  '%s looks like a batch',
  (annotation) => {
    expect(follow(annotation)).toEqual([{ annotation, components: [0, 1] }]);
  },
);

test.each(['label', 'cell type', 'sample_type', 'prune'])('%s does not', (heading) => {
  expect(follow(heading)).toEqual([]);
});

test('what chance could give, and what was corrected already, go unsaid', () => {
  expect([follow('batch', 16), follow('batch', 200, 'batch')]).toEqual([[], []]);
});
