// One sample beside its reconstruction, both to the same scale.
import type { Frame } from '../../../../features/pictures/draw.js';
import { largest } from '../../../../util/numbers.js';
import { formatNumber } from '../../../report/format.js';
import { element } from '../dom.js';
import { paint } from '../parts/picture.js';
import { Strip } from '../parts/profile.js';
import { rowName } from '../parts/tile.js';

const LISTED = 10;
/** From the one count of rows to the other, all are drawn as a profile; otherwise a few by name. */
const PROFILE_ROWS = [48, 280];
const COLOURS = ['#98a2af', '#3b6fb6'];
const LABELS = ['Data', 'Sum of its parts'];

export function picturePair(data: Float32Array, fitted: Float32Array, frame: Frame): Node[] {
  return [data, fitted].map((values, k) => {
    const canvas = element('canvas', { role: 'img', ariaLabel: LABELS[k] });
    paint(canvas, frame, values, largest(data));
    return canvas;
  });
}

export function barsPair(data: Float32Array, fitted: Float32Array, names?: string[]): Node[] {
  const top = Math.max(largest(data), largest(fitted)) || 1;
  if (data.length >= PROFILE_ROWS[0] && data.length <= PROFILE_ROWS[1]) {
    return [data, fitted].flatMap((values, k) => {
      const strip = new Strip(COLOURS[k], 130, names);
      strip.draw(LABELS[k], values, { top });
      return strip.nodes;
    });
  }
  const size = (row: number) => Math.max(data[row] || 0, fitted[row]);
  const rows = [...data.keys()].sort((a, b) => size(b) - size(a)).slice(0, LISTED);
  const items = rows.map((row) => {
    const values = [data[row], fitted[row]];
    const bars = values.map((value, k) => {
      const bar = element('i');
      Object.assign(bar.style, { width: `${(100 * (value || 0)) / top}%`, background: COLOURS[k] });
      return bar;
    });
    const [seen, made] = values.map((it) => (Number.isNaN(it) ? 'missing' : formatNumber(it, 2)));
    const name = rowName(names, row);
    return element(
      'li',
      { title: `${name}: ${seen} in the data, ${made} from the parts` },
      element('span', {}, name),
      element('span', {}, ...bars),
      element('span', {}, seen),
    );
  });
  return [
    element('ol', {}, ...items),
    element('small', {}, 'Grey is the data, and blue the sum of its parts.'),
  ];
}
