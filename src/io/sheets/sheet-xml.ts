// Makes a worksheet's XML safe for the reader, which needs an address on every cell, and fills the
// whole rectangle up to the farthest one.
import { allowance } from '../inflate.js';
import { plural } from '../messages.js';

/** The most cells, empty ones included, that a sheet may span. */
const SPAN = { free: 2 ** 21, most: 2 ** 26 };

const ATTRIBUTES = String.raw`((?:\s(?:[^<>"']|"[^"]*"|'[^']*')*)?)`;
const ROW_OR_CELL = new RegExp(String.raw`<((?:[\w.-]+:)?(row|c))${ATTRIBUTES}(/?)>`, 'g');
const ADDRESS = /\sr\s*=\s*["']([A-Z]*)(\d*)([^"']*)["']/;
const FORMULA =
  /\s*<(?:[\w.-]+:)?f\b(?:[^<>]*\/>|[^<>]*>[^<]*<[^<>]*>)\s*(<(?:[\w.-]+:)?(?:v>[^<]|is>))?/y;

/** The attributes of each element of a kind, by their names without a prefix. */
export function elementsOf(xml: string, kind: string): Record<string, string>[] {
  const tags = xml.matchAll(new RegExp(String.raw`<(?:[\w.-]+:)?${kind}${ATTRIBUTES}/?>`, 'g'));
  return [...tags].map(([, text]) => {
    const pairs = [...text.matchAll(/\s(?:[\w.-]+:)?([\w.-]+)\s*=\s*(["'])(.*?)\2/g)];
    return Object.fromEntries(pairs.map(([, key, , value]) => [key, value]));
  });
}

const toLetters = (column: number): string =>
  column
    ? toLetters(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26))
    : '';

function toNumber(letters: string): number {
  let column = 0;
  for (let k = 0; k < letters.length; k++) column = 26 * column + letters.charCodeAt(k) - 64;
  return column;
}

export interface SheetXml {
  xml: string;
  /** The addresses of the formulas that no program has calculated. */
  uncalculated: string[];
  /** Why the sheet cannot be read. */
  fault?: string;
}

/** `fileBytes` is the size of the workbook. */
export function prepareSheet(stored: string, fileBytes: number): SheetXml {
  const limit = Math.min(allowance(SPAN.free, fileBytes), SPAN.most);
  const uncalculated: string[] = [];
  let [row, column, rows, columns, last, isSound] = [0, 0, 0, 0, 0, true];
  const xml = stored.replace(ROW_OR_CELL, (tag: string, name, kind, attributes, slash, at) => {
    const [given, letters, digits, rest] = ADDRESS.exec(attributes) ?? [];
    isSound &&= !given || (!!digits && !rest);
    if (kind === 'row') [row, column] = [digits ? Number(digits) : row + 1, 0];
    else [row, column] = given ? [Number(digits), toNumber(letters!)] : [row, column + 1];
    // Formatting alone may reach the sheet's far corner.
    if (slash || attributes.endsWith('/')) return '';
    // A row that is too far down is an empty one, or else the sheet is refused.
    if (kind === 'row')
      return `<${name} r="${row * (columns + 1) > limit ? ++last : (last = row)}">`;
    [rows, columns] = [Math.max(rows, row), Math.max(columns, column)];
    if (!isSound || rows * (columns + 1) > limit) return '';
    FORMULA.lastIndex = at + tag.length;
    const formula = FORMULA.exec(stored);
    // A formula's text may be empty.
    if (formula && !formula[1] && !/\st=["']str/.test(attributes))
      uncalculated.push(toLetters(column) + row);
    return given ? tag : `<${name} r="${toLetters(column)}${row}"${attributes}>`;
  });
  if (isSound && rows * (columns + 1) <= limit) return { xml, uncalculated };
  const fault = isSound
    ? `reaches across ${plural(rows, 'row')} and ${plural(columns, 'column')}, and a file of its ` +
      `size may have ${plural(limit, 'cell')} in a sheet. Clear any stray cells far from the ` +
      'table, or save it as CSV'
    : 'has a cell with a faulty address';
  return { xml: '<worksheet><sheetData></sheetData></worksheet>', uncalculated, fault };
}
