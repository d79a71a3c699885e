import { lossOf } from '../../../objective/losses/index.js';
import { card, figures, grid, notice, section } from '../blocks.js';
import { barChart, lineChart } from '../charts.js';
import { formatNumber, formatPercent } from '../format.js';
import type { Content, Html } from '../html.js';
import { shortName } from '../component-card.js';
import type { Component } from './components.js';
import type { FitReport } from './types.js';
import { worstSamples } from './worst-samples.js';

const ENDINGS = {
  converged: 'to converge',
  maxIterations: 'then the limit',
  aborted: 'then interrupted',
};
const MOST_POINTS = 2000;
const MOST_SIZES = 20;

export function headline(fit: FitReport, used: number): Content {
  const { W, H, history, stopReason, devianceExplained, warnings } = fit;
  const count = (value: number, noun: string, rest = '') => ({
    value: formatNumber(value),
    label: `${noun}${value === 1 ? '' : 's'}${rest}`,
  });
  return [
    figures([
      {
        value: Number.isFinite(devianceExplained) ? formatPercent(devianceExplained) : 'n/a',
        label: `${lossOf(fit.loss).words.score} explained`,
      },
      count(W.shape[1], 'component', used < W.shape[1] ? `, ${used} in use` : ''),
      count(W.shape[0], 'feature'),
      count(H.shape[1], 'sample'),
      count(
        history.length - 1,
        'iteration',
        `${stopReason === 'converged' ? '' : ','} ${ENDINGS[stopReason]}`,
      ),
    ]),
    warnings.map(notice),
  ];
}

export function qualitySection(fit: FitReport, components: Component[]): Html {
  const { history } = fit;
  const { cost, score } = lossOf(fit.loss).words;
  const largest = components.slice(0, MOST_SIZES);
  const step = Math.ceil(history.length / MOST_POINTS);
  const last = history.length - 1;
  // The cost falls fastest at first, so only later iterations are thinned.
  const points = history
    .map((cost, iteration): [number, number] => [iteration, cost])
    .filter(([iteration]) => iteration < 100 || iteration % step === 0 || iteration === last);
  const x = { name: 'iteration', whole: true, min: 0, max: Math.max(last, 1) };
  const convergence = lineChart(
    {
      x,
      y: { name: 'cost' },
      series: [{ name: 'cost', points }],
    },
    { label: 'The cost after each iteration', height: 240 },
  );
  const gains = points.flatMap(([iteration, cost]): [number, number][] => {
    const gain = 1 - cost / history[iteration - 1];
    return gain > 0 ? [[iteration, gain]] : [];
  });
  const gain = lineChart(
    {
      x,
      y: { name: 'share of the cost', log: true, percent: true },
      series: [{ name: 'gain', points: gains }],
    },
    { label: 'The share of the cost that each iteration removed', height: 240 },
  );
  const sizes = barChart(
    {
      labels: largest.map(shortName),
      values: largest.map(({ share }) => share),
      y: { name: 'share of the fit', percent: true },
      colors: largest.map(({ color }) => color),
      horizontal: true,
    },
    { label: 'The share of the fit that each component makes up', height: 240 },
  );
  return section(
    'Fit',
    `The cost is ${cost} between the data and WH, plus any penalties. The ${score} explained is ` +
      `the share that the fit removes of the ${score} of the best rank-1 model, in which samples ` +
      'differ only in size.',
    grid(
      [
        card('Convergence', convergence),
        gains.length > 0 && card('Gain per iteration', gain),
        largest.length > 0 &&
          card(
            largest.length < components.length
              ? `Size of the ${MOST_SIZES} largest components`
              : 'Size of each component',
            sizes,
          ),
      ],
      340,
    ),
    worstSamples(fit),
  );
}
