import { evenlySpaced } from '../bins.js';
import { card, section } from '../blocks.js';
import { heatMap, widestHeatMap } from '../charts.js';
import { shortName } from '../component-card.js';
import { formatNumber } from '../format.js';
import type { Html } from '../html.js';
import { NAMED_COLUMNS } from '../specs.js';
import type { Component } from './components.js';
import { sampleName, type FitReport } from './types.js';

/** The heat map of each component's share of each sample. Rows may carry top features. */
export function codesSection(
  fit: FitReport,
  components: Component[],
  { withFeatures, inOrder }: { withFeatures: boolean; inOrder: boolean },
): Html {
  const { shape, values } = fit.shares;
  const [samples, rank] = shape;
  const rows = components.length;
  // Averaging neighbours in the file would blur the groups, so a long H is thinned instead.
  const shown = evenlySpaced(samples, widestHeatMap(rows));
  const peaks = new Float32Array(shown.length);
  for (let k = 0; k < shown.length; k++) {
    for (let r = 0; r < rank; r++) peaks[k] = Math.max(peaks[k], values[shown[k] * rank + r]);
  }
  const most = peaks.reduce((a, b) => Math.max(a, b));
  const hint = ({ distinctive }: Component) =>
    distinctive
      .slice(0, 3)
      .map(({ name }) => name)
      .join(', ');

  const chart = heatMap(
    {
      rows: { noun: 'components', names: components.map(shortName) },
      hints: withFeatures ? components.map(hint) : undefined,
      columns: { noun: 'samples', names: shown.map((t) => sampleName(fit, t)) },
      value: { name: 'share', percent: true, min: 0, max: Math.ceil(20 * most) / 20 || 1 },
      at: (r, k) => (peaks[k] > 0 ? values[shown[k] * rank + components[r].index] : NaN),
      grouping: { label: 'Group by largest component', on: !inOrder },
    },
    {
      label: "Heat map of each component's share of each sample",
      height: 90 + Math.min(Math.max(15 * rows, Math.min(36 * rows, 440)), 2250),
    },
  );
  const thinned =
    shown.length < samples &&
    ` Shown are ${formatNumber(shown.length)} evenly spaced samples of ${formatNumber(samples)}.`;
  return section(
    'Codes',
    [
      'How much of each sample each component makes up. A column sums to 100%.',
      samples > NAMED_COLUMNS && ' Drag the handles to zoom; a stripe is the mean of its samples.',
      thinned,
    ],
    card('', chart),
  );
}
