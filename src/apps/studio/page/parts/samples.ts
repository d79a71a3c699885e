import { columnOf } from '../../../../matrix/column.js';
import type { Frame } from '../../../../features/pictures/draw.js';
import { formatPercent } from '../../../report/format.js';
import type { Dataset } from '../../data/types.js';
import { element } from '../dom.js';
import { paint } from './picture.js';
import { sampleName, type Tile } from './tile.js';

/** The samples that best show a part: as small pictures if there is a `frame`, or by name. */
export function samplesTile(dataset: Dataset, part: number, frame?: Frame): Tile {
  const list = element('ol', {
    className: frame ? 'top-samples thumbnails' : 'top-samples',
    ariaLabel: `Top samples of part ${part + 1}`,
  });
  const item = (index: number, share: number) => {
    const name = sampleName(dataset, index);
    const title = `${name}: ${formatPercent(share)} this part`;
    if (frame) {
      const canvas = element('canvas', { role: 'img', ariaLabel: title });
      paint(canvas, frame, columnOf(dataset.matrix, index));
      return element('li', { title }, canvas);
    }
    const excerpt = dataset.excerpts?.[index];
    return element(
      'li',
      { title: excerpt ? `${title}\n${excerpt}` : title },
      element('span', {}, name),
      element('span', {}, `${Math.round(100 * share)}%`),
      ...(excerpt ? [element('q', {}, excerpt)] : []),
    );
  };
  const heading = element('small', {}, dataset.sound ? 'Clearest at' : 'Top samples');
  return {
    nodes: frame ? [list] : [heading, list],
    draw({ samples }) {
      list.replaceChildren(...samples[part].map(({ index, share }) => item(index, share)));
    },
  };
}
