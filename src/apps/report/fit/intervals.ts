import type { Intervals } from '../../../analysis/intervals.js';
import { range } from '../../../util/numbers.js';
import { card, fold, grid, section } from '../blocks.js';
import { longName } from '../component-card.js';
import { formatNumber } from '../format.js';
import { html, type Html } from '../html.js';
import type { Component } from './components.js';
import { sampleName, type FitReport } from './types.js';

const [OPEN, MOST] = [6, 300];
/** A component is listed from this share, and as a possibility if its interval reaches the second. */
const [LISTED, POSSIBLE] = [0.005, 0.1];

const percent = (share: number) => (100 * share).toFixed(share < 0.095 && share > 0 ? 1 : 0);

/** A card for each sample, with its shares as marks on their intervals. */
export function intervalsSection(
  fit: FitReport,
  { lower, upper, dispersion }: Intervals,
  components: Component[],
): Html {
  const [samples, rank] = fit.shares.shape;
  const cardOf = (t: number) => {
    const all = components.map((part) => {
      const [share, low, high] = [fit.shares, lower, upper].map(
        ({ values }) => values[t * rank + part.index],
      );
      return { part, share, low, high };
    });
    const rows = all
      .filter(({ share }) => share >= LISTED)
      .sort((a, b) => b.share - a.share)
      .map(({ part, share, low, high }) => {
        const [at, from, to] = [share, low, high].map((it) => (100 * it).toFixed(1));
        return html`<span>${longName(part)}</span
          ><i style="--color:${part.color};--at:${at}%;--from:${from}%;--to:${to}%"></i
          ><span>${percent(share)}% (${percent(low)}–${percent(high)})</span>`;
      });
    const possible = all
      .filter(({ share, high }) => share < LISTED && high >= POSSIBLE)
      .map(({ part, high }) => `${longName(part)} up to ${percent(high)}%`);
    const remark =
      rows.length === 0
        ? 'Empty.'
        : possible.length > 0 && `Not ruled out: ${possible.join(', ')}.`;
    return card(
      sampleName(fit, t),
      html`<div class="intervals">${rows}</div>`,
      remark && html`<p class="remark">${remark}</p>`,
    );
  };
  const cards = range(0, Math.min(samples, MOST)).map(cardOf);
  const noise = dispersion ? `counts with a dispersion of ${dispersion}` : 'Poisson counts';
  return section(
    'Intervals',
    [
      `Each share with its 95% interval, for ${noise}. The components are taken as exact.`,
      samples > MOST &&
        ` Shown are the first ${MOST} samples of ${formatNumber(samples)}; intervals.csv has all.`,
    ],
    grid(cards.slice(0, OPEN), 320),
    cards.length > OPEN && fold(`${cards.length - OPEN} more`, grid(cards.slice(OPEN), 320)),
  );
}
