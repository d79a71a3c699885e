import type { ParseOptions } from '../options.js';
import { kindOf } from './cells.js';
import { headOf, scan, type Source } from './records.js';
import { commonest } from './survey.js';

/** In order of preference: a comma or a space is the likeliest to be part of a cell. */
const DELIMITERS = ['\t', ';', '|', ',', ' '];
const ALIASES: Record<string, string> = { tab: '\t', '\\t': '\t', space: ' ' };
const SAMPLE = { records: 200, characters: 2 ** 20 };

/** GCT and GEO files, whose tabs may be outnumbered and whose quotes are not escaped. */
const TABBED = /^(#1\.[23]\s*\n\d+\t|!Series_\w+\t|\^DATA(BASE|SET) = )/;

/**
 * How well a delimiter splits the first records: into rows of numbers, into cells at all, and into
 * rows of one length.
 */
function score(source: Source, missingValue?: string) {
  let numeric = 0;
  const lengths: number[] = [];
  let records = 0;
  try {
    scan(source, (cells) => {
      const kinds = cells.slice(1).flatMap((cell) => (cell ? kindOf(cell, missingValue) : []));
      if (kinds.length) lengths.push(cells.length);
      if (kinds.length && kinds.at(-1) !== 'text') numeric += kinds.includes('text') ? 1 : 3;
      return ++records >= SAMPLE.records;
    });
  } catch {
    // Under the wrong delimiter, quotes seem misplaced. The score so far stands.
  }
  const usual = commonest(lengths);
  return {
    numeric,
    usual,
    split: lengths.length,
    even: lengths.filter((it) => it === usual).length,
  };
}

function detectDelimiter(source: Omit<Source, 'delimiter'>, options: ParseOptions): string {
  const text = source.text.slice(0, SAMPLE.characters);
  const candidates = DELIMITERS.filter((mark) => text.includes(mark) && mark !== options.decimal);
  // Cells with decimal commas can still be separated by commas, if they are quoted.
  if (options.decimal === ',' && /",|,"/.test(text)) candidates.push(',');
  const all = candidates.map((delimiter) => ({
    delimiter,
    ...score({ ...source, text, delimiter }, options.missingValue),
  }));
  // A last column of text may end in numbers, but other marks do not split it as evenly.
  const evenest = Math.max(...all.map(({ even }) => even));
  const tab = all.find(({ delimiter }) => delimiter === '\t');
  if (tab && tab.usual > 2 && tab.even === evenest) return '\t';
  const scores = all.filter(({ delimiter, even }) => delimiter !== ' ' || even >= 0.7 * evenest);
  const measure = scores.some(({ numeric }) => numeric > 0) ? 'numeric' : 'split';
  const best = Math.max(...scores.map((each) => each[measure]));
  const usable = scores.filter(({ delimiter }) => measure === 'numeric' || delimiter !== ' ');
  return usable.find((each) => each[measure] >= 0.6 * best)?.delimiter ?? '\t';
}

/**
 * The delimiter of a table of text, where numbers say nothing: "day 1" is one cell. It is the one that
 * gives most of the first records one length. A space must split the header too.
 */
export function delimiterOfText(source: Source): string {
  const evenness = DELIMITERS.map((delimiter) => {
    const lengths = headOf({ ...source, delimiter }).map(({ cells }) => cells.length);
    const usual = commonest(lengths);
    const splits = usual > 1 && (delimiter !== ' ' || lengths[0] > 1);
    return splits ? lengths.filter((it) => it === usual).length / lengths.length : 0;
  });
  const best = Math.max(...evenness);
  return best > 0 ? DELIMITERS[evenness.findIndex((it) => it >= 0.7 * best)] : '\t';
}

/** Drops the lines to skip and Excel's sep= line, and settles the delimiter. */
export function openText(name: string, whole: string, options: ParseOptions): Source {
  const declared = /^"?sep=(.)"?[,;\t ]*(\n|$)/i.exec(whole)?.[1];
  const skipped = Math.max(options.skipRows ?? 0, declared ? 1 : 0);
  let start = 0;
  for (let line = 0; line < skipped && start < whole.length; line++) {
    start = whole.indexOf('\n', start) + 1 || whole.length;
  }
  const source = { name, text: whole.slice(start), firstLine: skipped + 1 };
  if (!options.delimiter && TABBED.test(source.text))
    return { ...source, delimiter: '\t', looseQuotes: true };
  const delimiter = options.delimiter ?? declared ?? detectDelimiter(source, options);
  return { ...source, delimiter: ALIASES[delimiter] ?? delimiter };
}
