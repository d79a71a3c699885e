import { columnOf, reconstruct } from '../../../../matrix/column.js';
import type { Explanation } from '../../../../analysis/explain.js';
import type { Frame } from '../../../../features/pictures/draw.js';
import type { HostFactors } from '../../../../worker/types.js';
import { formatPercent } from '../../../report/format.js';
import type { Dataset } from '../../data/types.js';
import { byId, element } from '../dom.js';
import { sampleName } from '../parts/tile.js';
import { barsPair, picturePair } from './pairs.js';
import { spectrograms } from './spectrograms.js';

export interface Rebuilt extends Pick<Explanation, 'devianceExplained' | 'quality'> {
  dataset: Dataset;
  factors: HostFactors;
}

const PICTURES = 8;
const STANDINGS = ['Best fit', 'Median fit', 'Worst fit'];

/** The card that sets the data beside WH. With a `frame`, samples are drawn as pictures. */
export function showRebuilt(rebuilt?: Rebuilt, frame?: Frame): void {
  byId('rebuilt-card').hidden = !rebuilt;
  if (!rebuilt) return;
  const { dataset, factors, devianceExplained, quality } = rebuilt;
  byId('deviance').textContent = Number.isNaN(devianceExplained)
    ? 'One part describes this data exactly, so there is no deviance to explain.'
    : `Deviance explained: ${formatPercent(devianceExplained)}. One part alone explains 0%, ` +
      'and an exact copy 100%.';
  const [list, wanted] = [byId('rebuilt'), byId<HTMLInputElement>('rebuilt-sample')];
  wanted.parentElement!.hidden = !!dataset.sound;
  list.className = dataset.sound ? 'spectrograms' : frame ? 'pictures' : 'bars';
  if (dataset.sound) return list.replaceChildren(...spectrograms(dataset, factors));

  const { cosine } = quality;
  const figure = (sample: number, standing?: string) => {
    const pair = [columnOf(dataset.matrix, sample), reconstruct(factors, sample)] as const;
    const name = sampleName(dataset, sample);
    const match = Number.isNaN(cosine[sample]) ? 'empty' : `cosine ${cosine[sample].toFixed(3)}`;
    return element(
      'figure',
      {},
      element(
        'figcaption',
        { title: name },
        element('b', {}, name),
        element('small', {}, standing ? `${standing}, ${match}` : match),
      ),
      ...(frame ? picturePair(...pair, frame) : barsPair(...pair, dataset.rowNames)),
    );
  };
  const order = [...cosine.keys()]
    .filter((t) => cosine[t] >= 0)
    .sort((a, b) => cosine[b] - cosine[a]);
  const count = Math.min(frame ? PICTURES : STANDINGS.length, order.length);
  const draw = () => {
    const text = wanted.value.trim();
    const sample = findSample(dataset, text);
    wanted.ariaInvalid = String(text !== '' && sample < 0);
    const spread = Array.from({ length: count }, (_, k) => {
      const place = k / Math.max(count - 1, 1);
      const standing = frame ? undefined : STANDINGS[2 * place];
      return figure(order[Math.round(place * (order.length - 1))], standing);
    });
    const key = frame
      ? 'Samples from the best fit to the worst, each above the sum of its parts.'
      : 'Samples and the sum of their parts, to the same scale.';
    const lack = text && sample < 0 ? ' No sample has that name or number.' : '';
    list.replaceChildren(element('p', {}, key + lack), ...(sample < 0 ? spread : [figure(sample)]));
  };
  wanted.oninput = draw;
  draw();
}

/** By its name, its number or a piece of its name; -1 if there is none. */
function findSample({ columnNames = [], matrix }: Dataset, text: string): number {
  if (text === '' || columnNames.includes(text)) return text ? columnNames.indexOf(text) : -1;
  if (/^[1-9]\d*$/.test(text) && Number(text) <= matrix.shape[1]) return Number(text) - 1;
  return columnNames.findIndex((name) => name.toLowerCase().includes(text.toLowerCase()));
}
