import { plural } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { FOOTNOTE, kindOf } from './cells.js';
import { commonest, type Row } from './survey.js';

/** The table's own rows, its header included, and notes on what was left out. */
interface Extent {
  rows: Row[];
  notes: string[];
}

/** Finds the table between the titles above it and the notes below it. */
export function findExtent(all: Row[], options: ParseOptions): Extent {
  const startsWithText = (row: Row) => kindOf(row.first, options.missingValue) === 'text';
  // Most rows of numbers have text in this many columns besides the first.
  const labels = commonest(all.flatMap((row) => (row.numbers ? row.texts : [])).reverse()) ?? 0;
  const hasValues = (row: Row) =>
    row.texts === 0
      ? row.numbers + row.gaps > 0 || !startsWithText(row)
      : row.numbers > 0 && row.texts <= labels;
  const data = all.filter((row) => hasValues(row) && !row.comment);
  if (data.length === 0) return { rows: all, notes: [] };
  const lowerFirst = [...data].reverse();
  const width = commonest(lowerFirst.map((row) => row.filled));
  const length = commonest(lowerFirst.map((row) => row.length));

  const anchor = all.findIndex((row) => hasValues(row) && row.filled >= width);
  const above = all.slice(0, anchor);
  const spansTable = (row: Row) => {
    // "#OTU ID" can head a column; a mark that stands alone only begins a remark.
    if (row.comment) return row.filled >= Math.max(width, 2) && !/^#+$/.test(row.first);
    if (row.filled > 1 || width === 1) return row.filled >= width - 1;
    return width === 2 && row.length === 1 && !/[ `]/.test(row.first) && !row.beforeBlank;
  };
  const fitting = above.filter((row) => !hasValues(row) && row.filled <= length && spansTable(row));
  const header = likeliestHeader(fitting);
  const isTitle = (row: Row) => {
    if (row.comment) return row !== header;
    if (!startsWithText(row) && row.texts === 0) return false;
    if (header) return row.line < header.line;
    // With no header to follow, a wide row of text is a header that does not fit, not a title.
    const wordy = row.texts > 0 && (row.filled < width - 1 || row.beforeBlank);
    return row.filled === 1 || wordy || (row.length < length - 1 && row.beforeBlank);
  };
  let start = 0;
  if (options.skipRows === undefined) while (start < anchor && isTitle(all[start])) start++;

  const isNote = (row: Row) =>
    width > 1 &&
    startsWithText(row) &&
    row.numbers + row.gaps === 0 &&
    (row.filled === 1 || row.afterBlank);
  let end = all.length;
  while (end - 1 > anchor && isNote(all[end - 1])) end--;
  // A name with nothing after it is a row of missing cells, or of a file cut short, unless it is
  // set apart or reads as a sentence.
  while (end < all.length && !all[end].afterBlank && !FOOTNOTE.test(all[end].first)) end++;

  const inside = all.slice(start, end);
  const isRecord = (row: Row) => hasValues(row) && row.length >= width;
  const rows = inside.filter((row) => !row.comment || row === header || isRecord(row));
  const skipped: [number, string][] = [
    [start, 'title row'],
    [inside.length - rows.length + all.length - end, 'comment line'],
  ];
  const notes = skipped.flatMap(([count, noun]) => (count ? `skipped ${plural(count, noun)}` : []));
  return { rows, notes };
}

/** The widest candidate. Comments and lines with a blank line below them give way to others. */
function likeliestHeader(candidates: Row[]): Row | undefined {
  const plain = candidates.filter((row) => !row.comment);
  const pool = plain.length ? plain : candidates.slice(-1);
  const widest = pool.reduce((most, row) => Math.max(most, row.filled), 0);
  const tied = pool.filter((row) => row.filled === widest);
  return tied.find((row) => !row.beforeBlank) ?? tied.at(-1);
}
