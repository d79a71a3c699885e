import type { BatchLabels } from '../../../estimator/prepare/batches.js';
import type { BatchFactors } from '../../../estimator/prepare/prepared.js';
import { readAnnotations } from '../../../io/annotations.js';
import { plural, quote, quoteSome } from '../../../io/messages.js';
import { matrixCsvPieces, type CsvOptions } from '../../../io/write/csv.js';
import type { AnyMatrix } from '../../../matrix/types.js';
import { loadFile } from '../../../node/read-files.js';
import { range } from '../../../util/numbers.js';
import type { Input } from './input.js';
import { say, warn } from './messages.js';
import type { PrepareFlags } from './prepare-flags.js';
import { readWithDataFlags, type ReadingFlags } from './reading-flags.js';

const samplesOf = ({ columnNames }: Input<AnyMatrix>, list: readonly number[]) =>
  `${plural(list.length, 'sample')}: ${quoteSome(
    list.map((t) => columnNames?.[t] ?? `sample_${t + 1}`),
    3,
  )}`;

/** The input with the columns of --annotations, which replace its own of the same name. */
export async function annotated<I extends Input<AnyMatrix>>(
  input: I,
  flags: PrepareFlags & ReadingFlags,
): Promise<I> {
  const { annotations: path } = flags;
  if (path === undefined) return input;
  const [file, samples] = [await loadFile(path), input.columnNames ?? input.matrix.shape[1]];
  const { annotations, absent, description } = await readWithDataFlags(path, {}, flags, (options) =>
    readAnnotations(file, samples, {
      ...options,
      rowNamesFile: undefined,
      columnNamesFile: undefined,
    }),
  );
  say(`Read ${path}: ${description}`);
  if (absent.length > 0) warn(`${path} has no row for ${samplesOf(input, absent)}.`);
  return { ...input, columnAnnotations: { ...input.columnAnnotations, ...annotations } };
}

/** The batch of each of the `samples`, from the annotation that --batch names. */
export function batchLabels(
  input: Input<AnyMatrix>,
  column: string | undefined,
  samples = range(0, input.matrix.shape[1]),
): BatchLabels | undefined {
  if (column === undefined) return undefined;
  const { columnAnnotations: all = {}, path } = input;
  if (!Object.hasOwn(all, column)) {
    const known = Object.keys(all);
    throw new Error(
      `The samples of ${path} have no annotation ${quote(column)}` +
        (known.length > 0 ? `; they have ${quoteSome(known, 30)}.` : '.') +
        ' --annotations brings more from a table.',
    );
  }
  const unknown = samples.filter((t) => all[column][t].trim() === '');
  if (unknown.length > 0) {
    throw new Error(`The batch, ${quote(column)}, is not known for ${samplesOf(input, unknown)}.`);
  }
  return samples.map((t) => all[column][t]);
}

export const batchTable = (
  { batches, factors }: BatchFactors,
  features: readonly string[],
  options: CsvOptions,
) => matrixCsvPieces({ matrix: factors, rowNames: features, columnNames: batches }, options);
