import type { RankSummary } from '../../survey/types.js';
import { columnSums, sum } from '../../util/numbers.js';
import { card, section, table } from './blocks.js';
import { heatMap } from './charts.js';
import { profileCards, profileOf } from './profiles.js';
import { colorOf, formatNumber, formatPercent, formatScore, remarkOf } from './format.js';
import { html, type Html } from './html.js';

const MARKERS = 6;

/** The consensus components of one rank: what marks each, and which samples it makes up. */
export function componentsSection(
  summary: RankSummary,
  features: string[],
  samples: string[],
): Html {
  const { rank, H, clusters, componentStability, matches } = summary;
  const width = samples.length;
  const totals = columnSums(H.values, width);
  const shareOf = (r: number, t: number) => H.values[r * width + t] / totals[t];
  const parts = componentStability.map((stability, index) => ({
    index,
    name: `component_${index + 1}`,
    color: colorOf(index),
    share: sum(H.values.subarray(index * width, (index + 1) * width)) / sum(totals),
    remark: remarkOf(matches?.[index], stability),
  }));
  const profile = profileOf(features.length, features);
  const rows = componentStability.map((stability, r) => [
    html`<span style="white-space:nowrap"
      ><span style="color:${colorOf(r)}">■</span> ${r + 1}</span
    >`,
    formatPercent(parts[r].share),
    formatNumber(clusters.filter((cluster) => cluster === r).length),
    formatScore(stability),
    markers(summary, r)
      .map((n) => features[n])
      .join(', '),
    ...(matches ? [remarkOf(matches[r])] : []),
  ]);
  const order = [...clusters.keys()]
    .filter((t) => clusters[t] >= 0)
    .sort((a, b) => clusters[a] - clusters[b] || shareOf(clusters[b], b) - shareOf(clusters[a], a));
  const mixture = heatMap(
    {
      rows: { noun: 'components', names: rows.map((_, r) => `Component ${r + 1}`) },
      columns: { noun: 'samples', names: order.map((t) => samples[t]) },
      value: { name: 'share', min: 0, max: 1, percent: true },
      at: (r, k) => shareOf(r, order[k]),
    },
    {
      label: 'The share of each component in each sample',
      height: 90 + Math.max(15 * rank, Math.min(30 * rank, 570)),
    },
  );
  const headings = [
    'Component',
    'Share of the data',
    'Samples led',
    'Stability',
    'Marked by',
  ].concat(matches ? 'Reference' : []);
  return section(
    `Consensus components at rank ${rank}`,
    'Each is the median of its matches over the restarts. It is marked by the features that are ' +
      'both large in it and rare in the others.',
    card('', table(headings, rows)),
    profile && profileCards(summary.W, parts, profile),
    rank > 1 && card('What each sample is made of, by cluster', mixture),
  );
}

/** The features that add most to the divergence of a component from the average component. */
function markers({ W, rank }: RankSummary, r: number): number[] {
  const scores = Array.from({ length: W.shape[0] }, (_, n) => {
    const row = W.values.subarray(n * rank, (n + 1) * rank);
    const [own, mean] = [row[r], sum(row) / rank];
    if (rank === 1) return own;
    return own > mean ? own * Math.log(own / mean) - own + mean : 0;
  });
  return [...scores.keys()]
    .filter((n) => scores[n] > 0)
    .sort((a, b) => scores[b] - scores[a])
    .slice(0, MARKERS);
}
