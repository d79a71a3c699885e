import { groupsOf } from '../../../analysis/groups.js';
import { meanShares } from '../../../analysis/share-summaries.js';
import { sum } from '../../../util/numbers.js';
import { evenlySpaced } from '../bins.js';
import { card, section } from '../blocks.js';
import { stackChart } from '../charts.js';
import { longName } from '../component-card.js';
import { formatNumber, PALETTE_SIZE } from '../format.js';
import type { Html } from '../html.js';
import type { Grouping } from '../specs.js';
import type { Component } from './components.js';
import { sampleName, type FitReport } from './types.js';

const MOST_BARS = 700;
const MOST_ANNOTATIONS = 30;
const REST = { name: 'Others', color: '#d5d9df' };

/** Each sample as a stack of its shares. Samples that are `inOrder`, as in time, stay so. */
export function sharesSection(fit: FitReport, components: Component[], inOrder: boolean): Html {
  const { shares, sampleAnnotations = {} } = fit;
  const [samples, rank] = shares.shape;
  const own = components.slice(0, PALETTE_SIZE);
  const series = own.map((it) => ({ name: longName(it), color: it.color }));
  const hasRest = own.length < components.length || hiddenShare(components) > 1e-4;
  const stack = (all: ArrayLike<number>) => {
    const parts = own.map(({ index }) => all[index]);
    if (hasRest) parts.push(Math.max(sum(all) - sum(parts), 0));
    return parts.map((share) => Math.round(1e4 * share) / 1e4);
  };

  const shown = evenlySpaced(samples, MOST_BARS);
  const groupings: Grouping[] = [];
  const passed: string[] = [];
  for (const [name, values] of Object.entries(sampleAnnotations)) {
    const groups = groupings.length < MOST_ANNOTATIONS && groupsOf(values);
    if (!groups) {
      passed.push(name);
      continue;
    }
    const { names, sizes, groupOf } = groups;
    const means = meanShares(shares, groupOf, names.length).map(stack);
    groupings.push({ name, names, sizes, means, groupOf: shown.map((t) => groupOf[t]) });
  }
  const chart = stackChart(
    {
      series: hasRest ? [...series, REST] : series,
      samples: shown.map((t) => sampleName(fit, t)),
      stacks: shown.map((t) => stack(shares.values.subarray(t * rank, (t + 1) * rank))),
      groupings,
      inOrder,
    },
    { label: 'Stacked shares of the components in the samples' },
  );
  return section(
    'Shares',
    [
      'What each sample is made of.',
      shown.length < samples &&
        ` The bars are ${shown.length} evenly spaced samples of ${formatNumber(samples)}.`,
      groupings.length > 0 && " A group's mean counts all its samples alike.",
      passed.length > 0 && ` Not offered as groups: ${passed.join(', ')}.`,
    ],
    card('', chart),
  );
}

const hiddenShare = (components: Component[]) => 1 - sum(components.map(({ share }) => share));
