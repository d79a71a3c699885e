import { checkNames, fitNames, readLines } from '../names.js';
import type { ParseOptions } from '../options.js';
import { nameFeatures } from '../ten-x.js';
import type { MatrixFile, Reading } from '../types.js';
import { baseOf, isMainMatrix, listingOf } from './name-files.js';

/** Cell Ranger's own names: such a folder is sure to be meant as one matrix. */
const TEN_X = /(features|genes)\.tsv(\.gz)?\n.*barcodes\.tsv(\.gz)?$/i;

/** Gives a matrix the names in the two files that `findNameFiles` found. It is never turned. */
export async function nameMarket(
  name: string,
  reading: Reading,
  files: MatrixFile[],
  { encoding, transpose }: ParseOptions,
): Promise<Reading> {
  const { shape } = reading.matrix;
  const lists: string[][] = [];
  for (const file of files) lists.push(await readLines(file, reading.notes, encoding));
  const isTenX = isMainMatrix({ name }) && TEN_X.test(files.map(baseOf).join('\n'));
  const fits = (axis: number) => lists.every((lines, k) => fitNames(lines, shape[k ^ axis]));
  // kallisto, whose files are x.barcodes.txt and so on, writes a row for each cell.
  const byRows = /\.barcodes\.txt/i.test(files[1].name);
  const axes = isTenX || listingOf(files[0])?.listing === 'rows' ? [0] : byRows ? [1, 0] : [0, 1];
  const axis = axes.find(fits);
  const sources = files.map(baseOf).join(' and ');
  if (axis === undefined && !isTenX) {
    reading.notes.push(`${sources} left out, as their lengths do not fit`);
    return reading;
  }
  const [features, samples] = lists.map((lines, k) =>
    checkNames(files[k], lines, shape, k ^ (axis ?? 0)).map((line) => splitFields(files[k], line)),
  );
  const field = (k: number) => features.map((fields) => fields[k] ?? '');
  const named = nameFeatures(field(0), field(1), features[0][2] ? field(2) : undefined);
  const sampleNames = samples.map(([first]) => first);
  if (isTenX) return { ...reading, format: '10x', ...named, columnNames: sampleNames };

  reading.notes.push(`names from ${sources}`);
  const rowAnnotations = features[0].length > 1 ? named.rowAnnotations : undefined;
  const isSideways = axis === 1 || /quants_mat_rows/.test(files[0].name);
  if (isSideways && !transpose)
    reading.notes.push('its rows are cells: transpose it to make them the samples');
  return axis
    ? {
        ...reading,
        rowNames: sampleNames,
        columnNames: named.rowNames,
        columnAnnotations: rowAnnotations,
      }
    : { ...reading, rowNames: named.rowNames, rowAnnotations, columnNames: sampleNames };
}

/** A peak is named as in chr1:100-600. */
function splitFields({ name }: MatrixFile, line: string): string[] {
  const fields = line
    .split(/\.csv/i.test(name) ? ',' : '\t')
    .map((it) => it.trim().replace(/^"(.*)"$/, '$1'));
  return /\.bed/i.test(name) ? [`${fields[0]}:${fields[1]}-${fields[2]}`] : fields;
}
