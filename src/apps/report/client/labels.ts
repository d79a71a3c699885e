import { widest } from './dom.js';
import { SOFT } from './shared.js';

const FONT = 11;
const LINE = 13;
/** No label takes more room than this, in pixels. */
const LONGEST = 320;

/** Cuts out the middle of a name too long for any chart, since names often differ at their ends. */
export function shorten(name: string, length = 80): string {
  const letters = [...name.replace(/\s/g, ' ')];
  if (letters.length > length) letters.splice(length - 13, letters.length - length + 1, '…');
  return letters.join('');
}

const plain = { color: SOFT, fontSize: FONT, formatter: (name: string) => shorten(name) };
const longest = (names: readonly string[]) => widest(names.map(plain.formatter), FONT);

/** Labels for every row, which wrap in a part of the chart's width, and the height a row needs. */
export function rowLabels(names: readonly string[], chartWidth: number) {
  const needed = longest(names) + 2;
  const width = Math.min(needed, LONGEST, 0.4 * chartWidth);
  // Lines break between words, and so are not full.
  const lines = needed > width ? Math.ceil((1.25 * needed) / width) : 1;
  const wrapping = lines > 1 && { width, overflow: 'break', lineHeight: LINE };
  return { axisLabel: { ...plain, interval: 0, ...wrapping }, rowHeight: LINE * lines + 2 };
}

/** Labels for columns, upright if they do not fit side by side, and the height they need. */
export function columnLabels(names: readonly string[], plotWidth: number) {
  const [needed, room] = [longest(names), plotWidth / names.length];
  const upright = needed + 6 > room;
  return {
    axisLabel: { ...plain, rotate: upright ? 90 : 0, interval: room >= FONT ? 0 : 'auto' },
    height: upright ? needed : LINE,
  };
}
