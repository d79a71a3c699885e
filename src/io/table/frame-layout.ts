import { range } from '../../util/numbers.js';
import type { ParseOptions } from '../options.js';
import { kindOf } from './cells.js';
import { chooseColumns, pickColumns } from './choose-columns.js';
import { SAMPLE_ROWS } from './layout.js';
import { FIRST_FRAME_LINE, type Frame, type Source } from './records.js';
import { hasRowNames } from './row-names.js';
import { cellsOf, columnsOf } from './survey.js';
import type { Layout } from './types.js';

/** A first column of numbers is judged by this many of them. */
const JUDGED_ROWS = 2 ** 16;
/** To spell a number takes as long as to decode ten, so a wide frame has a short sample. */
const [SAMPLE_CELLS, LEAST_ROWS] = [2 ** 14, 8];

/** As `findLayout`. A frame says where its header and rows are, so its numbers are never spelled. */
export function frameLayout(source: Source, frame: Frame, options: ParseOptions): Layout {
  const { columns } = frame;
  const width = columns.length;
  const body = Array.from({ length: columns[0].length }, (_, k) => ({
    line: FIRST_FRAME_LINE + k,
  }));
  const sampled = Math.max(Math.min(SAMPLE_ROWS, Math.floor(SAMPLE_CELLS / width)), LEAST_ROWS);
  const [header, ...sample] = cellsOf(source, [{ line: 1 }, ...body.slice(0, sampled)]);
  const picked = pickColumns(source, header, width, options);
  const index = options.rowNames === false ? [] : range(0, frame.levels);
  const levels = index.filter((k) => !picked.dropped.has(k));
  if (picked.names) levels.forEach((k) => picked.dropped.add(k));
  else if (index.length > 1 && levels.length > 0) picked.names = levels;

  const startsWithNames = () => {
    const judged = Array.isArray(columns[0]) ? body : body.slice(0, JUDGED_ROWS);
    const starts = columnsOf(source, judged, [0])[0].map((first, k) => {
      return { line: FIRST_FRAME_LINE + k, first, length: width, filled: width };
    });
    return hasRowNames(source.name, starts, sample, header[0], options);
  };
  const named = !picked.names && !picked.dropped.has(0) && (index.length > 0 || startsWithNames());
  const candidates = range(named ? 1 : 0, width);
  const numberless = candidates.filter((k) => {
    const cells = columns[k];
    return (
      Array.isArray(cells) && [...new Set(cells)].every((it) => kindOf(it.trim()) !== 'number')
    );
  });
  const rowNames = named ? columnsOf(source, body, [0])[0] : undefined;
  const whole = { body, columns: candidates, topLine: 1, rowNames, header, facts: [], notes: [] };
  const layout = chooseColumns(source, whole, { ...picked, numberless, sample }, options);
  if (options.rowNames !== false) layout.rowNames ??= frame.rowNames?.();
  return layout;
}
