import { quote } from '../io/messages.js';
import { transposeDense } from '../matrix/dense.js';
import { toHostDense } from '../matrix/input.js';
import { measure } from '../matrix/measure.js';
import { selectLines } from '../matrix/storage.js';
import type { MatrixInput } from '../matrix/types.js';
import { checkCount, names as NAMES } from '../model/checks.js';
import { checkOptions } from '../util/option-checks.js';
import { diagnose, type Diagnostic } from '../util/warn.js';
import type { Dictionary } from './align.js';
import { canonical } from '../io/names.js';
import { someOf } from './names.js';

/** A catalogue of components, such as mutational signatures. An `NMF` is one too. */
export interface KnownComponents {
  /** One in each row. */
  components: MatrixInput;
  /** The names of the columns, which are then matched to the data's in any order. */
  featureNames?: readonly string[];
  /** The names of the rows. */
  componentNames?: readonly string[];
  /** Takes only the rows with these names. */
  use?: readonly string[];
}

const MADE_UP = /^component_\d+$/;

/** The rows of `known` that count, and their names. Errors call it `option`. */
export function chosenComponents(option: string, known: KnownComponents) {
  const { components, featureNames, componentNames: names, use } = known;
  const checks = { featureNames: NAMES, componentNames: NAMES, use: NAMES };
  checkOptions({ featureNames, componentNames: names, use }, checks);
  const count = 'length' in components ? components.length : components.shape?.[0];
  checkCount(`${option}.componentNames`, names, count, 'components');
  if (!use) return { chosen: Array.from({ length: count }, (_, r) => r), names };
  if (!names) throw new TypeError(`${option}.use needs ${option}.componentNames.`);
  const chosen = findComponents(`${option}.use`, use, names);
  return { chosen, names: chosen.map((r) => names[r]) };
}

export async function readKnown(
  option: string,
  known: KnownComponents,
): Promise<Dictionary & { componentNames?: readonly string[] }> {
  const source = `${option}.components`;
  const { chosen, names } = chosenComponents(option, known);
  const rows = await toHostDense(source, known.components);
  measure(source, rows);
  const { featureNames } = known;
  checkCount(`${option}.featureNames`, featureNames, rows.shape[1], 'features');
  const matrix = transposeDense(selectLines(rows, 0, chosen));
  return { source, matrix, featureNames, componentNames: names };
}

/** The places of `wanted` among `names`, once each. Errors call the list `option`. */
export function findComponents(
  option: string,
  wanted: readonly string[],
  names: readonly string[],
): number[] {
  if (wanted.length === 0) throw new RangeError(`${option} lists no components.`);
  const known = names.map(canonical);
  const places = wanted.map(canonical).map((name) => {
    const place = known.indexOf(name);
    if (place >= 0 && place === known.lastIndexOf(name)) return place;
    if (place >= 0)
      throw new RangeError(`${option} lists ${quote(name)}, which names two components.`);
    const alike = names.filter((each) => each.toLowerCase().startsWith(name.toLowerCase()));
    throw new RangeError(
      `${option} lists ${quote(name)}, but no component has that name. There are ` +
        `${someOf(alike.length > 0 ? alike : names)}.`,
    );
  });
  return [...new Set(places)];
}

/** `given`, then `component_3` and so on up to the rank. */
export function completeNames(given: readonly string[], rank: number): string[] {
  const names = [...given];
  for (let k = given.length + 1; names.length < rank; k++) {
    if (!given.includes(`component_${k}`)) names.push(`component_${k}`);
  }
  return names;
}

/** The warning, if one is due, that given components will be learned anew under their old names. */
export function freeNamesWarning(
  givenNames: readonly string[],
  fixed: readonly number[],
  options: { fix: string; use: string },
): Diagnostic | undefined {
  const components = givenNames.flatMap((name, r) =>
    fixed.includes(r) || MADE_UP.test(name) ? [] : r,
  );
  if (components.length === 0) return undefined;
  return diagnose(
    'named-components-free',
    { components },
    'These components are not fixed, so the fit changes them and their names may no longer hold: ' +
      `${someOf(components.map((r) => givenNames[r]))}. Keep them as they are with `,
    { option: options.fix },
    ', or take only some with ',
    { option: options.use },
    '.',
  );
}
