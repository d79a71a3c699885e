import { columnOf } from '../../matrix/column.js';
import type { DenseMatrix } from '../../matrix/types.js';
import { sum } from '../../util/numbers.js';
import { fold, grid } from './blocks.js';
import { barChart, lineChart } from './charts.js';
import { componentCard, longName, type Part } from './component-card.js';
import { round } from './format.js';
import type { Content, Html } from './html.js';
import { signatureLayout } from './signatures.js';
import type { Axis } from './specs.js';
import { bandPlaces, bandPoints, frequenciesOf, spectrumPoints, type Points } from './spectrum.js';

/** Up to this many features, each gets a bar. */
const MOST_BARS = 200;
const MOST_CHARTS = 100;
const OPEN_CHARTS = 12;

/** How to draw all the weights of a component. */
export interface Profile {
  kind: 'signature' | 'sound' | 'bands' | 'bars';
  note: string;
  draw(weights: Float32Array, part: Part): Html;
}

/** The drawing that suits these features, if they are not too many for one. */
export function profileOf(
  count: number,
  given?: readonly string[],
  hasBands = false,
): Profile | undefined {
  const y = { name: 'weight', percent: true };
  const hertz = given && frequenciesOf(given);
  const spectrum = (
    kind: Profile['kind'],
    axis: Axis,
    pointsOf: (weights: Float32Array) => Points,
  ): Profile => ({
    kind,
    note: 'The spectrum of each component, scaled to sum to 100%.',
    draw(weights, part) {
      const points = pointsOf(weights);
      const x = { min: points[0][0], ...axis };
      return lineChart(
        { x, y: { ...y, min: 0 }, series: [{ name: y.name, points, color: part.color }] },
        { label: `The spectrum of ${longName(part)}`, height: 180 },
      );
    },
  });
  if (hertz) {
    const x = { name: 'Hz', log: true, max: hertz.at(-1) };
    return spectrum('sound', x, (weights) => spectrumPoints(hertz, weights));
  }
  if (hasBands && count > 2) {
    const places = bandPlaces(count, given);
    const x = { name: 'band', max: Math.max(places[0], places[count - 1]) };
    return spectrum('bands', x, (weights) => bandPoints(places, weights));
  }
  if (count > MOST_BARS) return undefined;
  const names = given ?? Array.from({ length: count }, (_, row) => `${row + 1}`);
  const layout = signatureLayout(names);
  const rows = layout?.rows ?? [...names.keys()];
  return {
    kind: layout ? 'signature' : 'bars',
    note: "The weights of each component, scaled to sum to 100%. Point at a bar for the feature's name.",
    draw: (weights, part) =>
      barChart(
        {
          labels: rows.map((row) => names[row]),
          values: rows.map((row) => round(weights[row])),
          y,
          colors: layout?.colors ?? [part.color],
          groups: layout?.groups,
        },
        { label: `The weight of each feature in ${longName(part)}`, height: 160 },
      ),
  };
}

/** A card for each of `parts`, which come largest first. A long tail is folded away. */
export function profileCards(W: DenseMatrix, parts: Part[], { draw }: Profile): Content {
  const cards = parts.slice(0, MOST_CHARTS).map((part) => {
    const column = columnOf(W, part.index);
    const total = sum(column) || 1;
    const weights = column.map((weight) => weight / total);
    return componentCard(part, draw(weights, part));
  });
  if (cards.length <= 2 * OPEN_CHARTS) return grid(cards, 480);
  const rest = cards.splice(OPEN_CHARTS);
  const all = parts.length > MOST_CHARTS ? `, of ${parts.length} in all` : '';
  return [grid(cards, 480), fold(`The next ${rest.length} by size${all}`, grid(rest, 480))];
}
