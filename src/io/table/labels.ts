/** Corner cells that announce a column of names. */
const NAME_WORDS =
  'id|ids|index|idx|key|name|names|label|rownames|row|code|gene|genes|symbol|entrez|probe|' +
  'component|topic|signature|cell|feature|features|sample|samples|barcode|word|term|country|region|year|date|unnamed: 0';
const NAME_HEADING = new RegExp(`^(${NAME_WORDS})$|[ _.-](id|name|code)s?$`, 'i');

export function isNameHeading(cell: string): boolean {
  return NAME_HEADING.test(cell) || /[a-z]I[Dd]$/.test(cell);
}

/** Whether whole numbers are so much larger than those beside them that they must be labels. */
export function areFarLarger(values: number[], others: number[][]): boolean {
  if (values.length < 4 || !values.every(Number.isInteger) || !areDistinct(values)) return false;
  const least = values.reduce((a, b) => Math.min(a, b));
  return least >= 100 && others.every((list) => list.every((value) => !(10 * value > least)));
}

export function areDistinct(values: readonly unknown[]): boolean {
  return new Set(values).size === values.length;
}

function steps(values: number[]): number[] {
  return values.slice(1).map((value, k) => value - values[k]);
}

function isSorted(values: number[]): boolean {
  const all = steps(values);
  return all.every((step) => step > 0) || all.every((step) => step < 0);
}

function areYears(values: number[]): boolean {
  const isYear = (value: number) => Number.isInteger(value) && value >= 1800 && value <= 2200;
  return values.length >= 2 && values.every(isYear) && areDistinct(values);
}

function isEvenlySpaced(values: number[]): boolean {
  return isSorted(values) && new Set(steps(values)).size === 1;
}

/**
 * Why the numbers in a first row or column look like labels, beside the `others` that run
 * parallel to it. Undefined if they look like data. The weaker a pattern, the more numbers it takes.
 */
export function labelPattern(values: number[], others: number[][]): string | undefined {
  const { length } = values;
  if (length < 2 || others.length === 0 || values.some(Number.isNaN)) return undefined;
  const standsOut = (test: (list: number[]) => boolean) =>
    test(values) && 2 * others.filter(test).length < others.length;
  const countsFrom = (first: number) => values.every((value, k) => value === first + k);
  if (standsOut(areYears)) return 'years';
  if (length >= 3 && countsFrom(0)) return 'a count from 0';
  if (length >= (countsFrom(1) ? 3 : 4) && standsOut(isEvenlySpaced))
    return 'evenly spaced numbers';
  if (length >= 6 && standsOut(isSorted)) return 'sorted numbers';

  if (!values.every(Number.isInteger) || !areDistinct(values)) return undefined;
  if (areFarLarger(values, others)) return 'identifiers';
  const fractional = others.every((list) => list.some((value) => value % 1 > 0));
  const telling = length >= 8 || countsFrom(0) || (length >= 3 && isSorted(values));
  return fractional && telling ? 'identifiers' : undefined;
}
