// Tells a long table, whose columns are a feature, a sample and a value, from a matrix.
import { kindOf, roughNumber } from './cells.js';
import type { Fields } from './fields.js';
import { areMutations } from './joined-names.js';
import { isNameHeading } from './labels.js';

const heading = (nouns: string) => new RegExp(`^(${nouns})s?([ _.-]?(id|name|index|idx))?$`, 'i');
const SAMPLE = heading(
  'user|customer|cell|barcode|sample|doc|document|basket|order|session|patient|site|col|column|j',
);
const FEATURE = heading(
  'item|product|movie|artist|song|gene|feature|word|term|token|otu|species|variable|row|i',
);
const VALUE =
  /^(value|val|count|n|weight|rating|score|freq|frequency|play|quantity|qty|amount|abundance|expression|read|umi|tpm|x)s?$|[ _.]counts?$/i;
/** A long table has few columns. */
const WIDEST = 12;

interface Column {
  index: number;
  heading: string;
  cells: string[];
  values: number[];
  text: boolean;
  whole: boolean;
  distinct: number;
}

function describe({ header, sample, width }: Fields): Column[] {
  const columns = Array.from({ length: width }, (_, index) => {
    const cells = sample.map((record) => record[index] ?? '');
    return {
      index,
      heading: header?.[index] ?? '',
      cells,
      values: cells.map(roughNumber),
      text: cells.filter((cell) => kindOf(cell) === 'text').length > cells.length / 2,
      whole: cells.every((cell) => /^\d+$/.test(cell)),
      distinct: new Set(cells).size,
    };
  });
  // pandas and R number the lines in a column with no heading.
  const isIndex = (it: Column) =>
    header && !it.heading && it.whole && it.distinct === sample.length;
  return columns.filter((it) => it.cells.some(Boolean) && !isIndex(it));
}

/** A column other than `taken` whose heading announces values. */
export function findValueColumn({ header = [] }: Fields, taken: number[]): number | undefined {
  const column = header.findIndex((it, k) => VALUE.test(it) && !taken.includes(k));
  return column < 0 ? undefined : column;
}

/** Whether at most this share of the cells are distinct. */
const repeats = ({ distinct, cells }: Column, share = 1) =>
  distinct < cells.length && distinct <= share * cells.length;
const hasRole = ({ heading }: Column) => SAMPLE.test(heading) || FEATURE.test(heading);
const isKey = (it: Column) => it.text || (it.whole && (hasRole(it) || isNameHeading(it.heading)));
const isTime = ({ whole, values }: Column) => whole && values.every((value) => value > 6e8);
const countPairs = (a: Column, b: Column) =>
  new Set(a.cells.map((cell, k) => `${cell}\n${b.cells[k]}`)).size;

/** Whether two columns of bare numbers, in which no pair repeats, are too orderly to be counts. */
function areIndices(a: Column, b: Column, [value, time]: Column[]): boolean {
  const { length } = a.values;
  if (!a.whole || !b.whole || value.values.includes(0)) return false;
  if (time && isTime(time) && !isTime(value)) return true;
  const sorted = ({ values }: Column) => values.every((it, k) => k === 0 || it >= values[k - 1]);
  const grouped = [a, b].some((it) => it.distinct > 1 && sorted(it));
  if (grouped && length >= (a.heading || time ? 10 : 5)) return true;
  // By chance alone, about this many pairs would have repeated.
  return length ** 2 / 2 / a.distinct / b.distinct > 8;
}

function findKeys(columns: Column[]): Column[] | undefined {
  const rank = (it: Column) => 2 * Number(hasRole(it)) + Number(repeats(it));
  const keys = columns.filter(isKey);
  if (keys.length >= 2) {
    const [a, b] = keys.sort((x, y) => rank(y) - rank(x));
    const numbers = columns.filter((it) => !isKey(it));
    if (areMutations(a.cells, b.cells)) return undefined;
    const announced = numbers.some((it) => VALUE.test(it.heading));
    const opposite = [SAMPLE, FEATURE].every((role) => [a, b].some((it) => role.test(it.heading)));
    // A few repeats are usual among gene symbols and their identifiers.
    const crossed =
      repeats(a, 0.9) && repeats(b, 0.9) && countPairs(a, b) > Math.max(a.distinct, b.distinct);
    const isLong =
      (opposite && announced) ||
      (numbers.length <= 1 && (repeats(a, 0.75) || repeats(b, 0.75))) ||
      (crossed && (numbers.length <= 2 || announced));
    return isLong ? [a, b] : undefined;
  }
  const [a, b, ...rest] = columns;
  if (rest.length < 1 || rest.length > 2) return undefined;
  if (![a, b].every((it) => (it.text || it.whole) && repeats(it))) return undefined;
  if (countPairs(a, b) < a.cells.length) return undefined;
  const named = [a, b].some((it) => isKey(it) && repeats(it, 0.75));
  return named || VALUE.test(rest[0].heading) || areIndices(a, b, rest) ? [a, b] : undefined;
}

/** The likeliest columns of features, samples and values, if the table looks long. */
export function guessLongColumns(table: Fields): number[] | undefined {
  if (table.width > WIDEST || table.sample.length < 3) return undefined;
  const columns = describe(table);
  const keys = findKeys(columns)?.sort((a, b) => a.index - b.index);
  if (!keys) return undefined;
  const [a, b] = keys;
  // Without a telling heading the sample comes first, as the user or the document usually does.
  const featureFirst =
    FEATURE.test(a.heading) || (SAMPLE.test(b.heading) && !SAMPLE.test(a.heading));
  const numbers = columns.filter((it) => !keys.includes(it) && !isKey(it) && !isTime(it));
  const value = findValueColumn(table, [a.index, b.index]) ?? numbers[0]?.index;
  return [...(featureFirst ? [a, b] : [b, a]).map(({ index }) => index), value ?? []].flat();
}
