import { colorOf, formatPercent } from '../../../report/format.js';
import { element } from '../dom.js';
import { rowName, type Snapshot, type Tile } from './tile.js';

/** A part as its most telling words, genes or other rows, with a bar for each one's weight. */
export function termsTile(names: string[] | undefined, part: number): Tile {
  const list = element('ol', { className: 'terms' });
  list.style.setProperty('--colour', colorOf(part));
  const draw = (snapshot: Snapshot) => {
    const top = [...snapshot.features()[part].distinctive].sort((a, b) => b.weight - a.weight);
    const items = top.map(({ index, weight }) => {
      const name = rowName(names, index);
      const item = element('li', { title: `${name}: ${formatPercent(weight)} of the part` }, name);
      item.style.setProperty('--weight', `${(100 * weight) / top[0].weight}%`);
      return item;
    });
    list.replaceChildren(...items);
  };
  return { nodes: [list], draw };
}
