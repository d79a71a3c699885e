import { words, type Phrase } from '../advice.js';
import { quote, unstorable } from '../messages.js';

export type DecimalMark = '.' | ',';

const MISSING = /^(|na|n\/a|n\.a\.|[+-]?nan|null|none|missing|#n\/a|#nv|<na>|\\n|\?|\.)$/i;
const INFINITE = /^[+\-−]?(inf|infinity|∞)$/i;
/** Spreadsheets show zero as a dash, and people write one for "unknown". */
const DASH = /^[-–—]$/;

function numberPattern(decimal: string, group: string): RegExp {
  const groups = `[1-9]\\d{0,2}(?:[${group} \\xa0\\u202f\\u2009'’]\\d{3})+`;
  const lakhs = `[1-9]\\d?(?:${group}\\d\\d)+${group}\\d{3}`;
  const whole = `(?:\\d+|${groups}|${lakhs})`;
  return new RegExp(`^[+\\-−]?(?:${whole}(?:${decimal}\\d*)?|${decimal}\\d+)(?:e[+-]?\\d+)?$`, 'i');
}

const NUMBER = { '.': numberPattern('\\.', ','), ',': numberPattern(',', '\\.') };
const PLAIN = /^\d+(\.\d+)?$/;

/** Whether a cell is a number when written with this decimal mark. */
export function fits(cell: string, decimal: DecimalMark): boolean {
  return NUMBER[decimal].test(cell);
}

/** A cell's value, or undefined if it is not a number with this decimal mark. */
export function toNumber(cell: string, decimal: DecimalMark): number | undefined {
  if (decimal === '.' && PLAIN.test(cell)) return Number(cell);
  if (INFINITE.test(cell)) return /^[-−]/.test(cell) ? -Infinity : Infinity;
  if (!fits(cell, decimal)) return undefined;
  const bare = cell.replace('−', '-').replace(decimal === '.' ? /[^\de.+-]/gi : /[^\de,+-]/gi, '');
  return Number(bare.replace(',', '.'));
}

/** A cell's value under either decimal mark, or NaN: enough to see how a table is laid out. */
export function roughNumber(cell: string): number {
  return toNumber(cell, '.') ?? toNumber(cell, ',') ?? NaN;
}

function isMissing(cell: string, missingValue?: string): boolean {
  return cell === missingValue || MISSING.test(cell);
}

export function kindOf(cell: string, missingValue?: string): 'number' | 'gap' | 'text' {
  if (fits(cell, '.') || fits(cell, ',') || INFINITE.test(cell)) return 'number';
  return isMissing(cell, missingValue) || DASH.test(cell) ? 'gap' : 'text';
}

/** A lone cell below a table that begins with a mark, or reads as a sentence. */
export const FOOTNOTE = /^[#*`]|: | .+ /;

/** Amounts such as $5, 12% and 3 mg: data that is badly written, not names. */
export const AMOUNT = /^\P{L}*\p{N}\P{L}*(\s\p{L}+)?$/u;

/** A cell as an entry: NaN if it is missing, and undefined if it is text. */
export function cellValue(cell: string, decimal: DecimalMark, missingValue?: string) {
  if (cell === missingValue) return NaN;
  return toNumber(cell, decimal) ?? (isMissing(cell) ? NaN : undefined);
}

/** Whether text could be someone's way to write "missing", as a sentence or 4x could not. */
const mayMarkMissing = (cell: string) =>
  /^#\S+$|^[^\p{N}\s]{1,20}( [^\p{N}\s]{1,20})?$/u.test(cell);

/** Why a cell cannot be an entry. */
export function cellProblem(cell: string, decimal: DecimalMark, missingValue?: string): Phrase {
  const value = toNumber(cell, decimal);
  if (value !== undefined) return unstorable(value, cell);
  if (kindOf(cell) === 'number') {
    return words`${quote(cell)} is not a number when the decimal mark is "${decimal}". Use one mark throughout; ${{ decimal: undefined }} says which.`;
  }
  // There can be only one, so a second would lead back to the first.
  const missing = missingValue
    ? `If it marks a missing cell, write it as ${quote(missingValue)} or NA in the file`
    : words`If it marks a missing cell, use ${{ missingValue: cell }}`;
  if (DASH.test(cell))
    return words`${quote(cell)} could mean zero or missing. ${missing}; else write 0.`;
  return [`${quote(cell)} is not a number.`, mayMarkMissing(cell) ? [' ', missing, '.'] : ''];
}
