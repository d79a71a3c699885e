import { peakShares } from '../../../analysis/share-summaries.js';
import type { TopFeatures } from '../../../analysis/top-features.js';
import { plural } from '../../../io/messages.js';
import { card, fold, table } from '../blocks.js';
import { longName, type Part } from '../component-card.js';
import { colorOf, formatPercent, remarkOf } from '../format.js';
import { html, type Content } from '../html.js';
import type { FitReport } from './types.js';

export interface Component extends Part, TopFeatures {
  /** Its largest share of any sample. */
  peak: number;
}

/** A given component that stays under this share of every sample is not in use. */
const LEAST_PEAK = 0.01;

/** The components, largest first. */
export function describeComponents(fit: FitReport): Record<'used' | 'unused', Component[]> {
  const { componentNames, deadComponents, fixedComponents = [], sizes, topFeatures, matches } = fit;
  const peaks = peakShares(fit.shares);
  const remarkOn = (index: number) => {
    if (fixedComponents.includes(index)) {
      return fixedComponents.length < sizes.length ? 'Given, and held fixed' : undefined;
    }
    return remarkOf(matches?.[index], fit.stability?.[index]);
  };
  const isUnused = (index: number) =>
    deadComponents.includes(index) ||
    (fixedComponents.includes(index) && peaks[index] < LEAST_PEAK);
  const describe = (index: number, place: number): Component => ({
    index,
    name: componentNames[index],
    color: colorOf(place),
    share: sizes[index],
    peak: peaks[index],
    remark: remarkOn(index),
    ...topFeatures[index],
  });
  const order = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]);
  return {
    used: order.filter((index) => !isUnused(index)).map(describe),
    unused: order.filter(isUnused).map(describe),
  };
}

export function unusedFold(unused: Component[], noun: string): Content {
  const rows = unused.map((it) => [longName(it), formatPercent(it.share), formatPercent(it.peak)]);
  return (
    unused.length > 0 &&
    fold(
      plural(unused.length, `unused ${noun}`),
      card(
        '',
        html`<p class="note">None of these makes up ${100 * LEAST_PEAK}% of any sample.</p>`,
        table(['Name', 'Share of the fit', 'Most in one sample'], rows),
      ),
    )
  );
}
