import { anyOf, refusal, words } from './advice.js';
import { gunzip } from './inflate.js';
import { parseMatrixMarket } from './market/parse.js';
import { quote } from './messages.js';
import { readNames } from './names.js';
import type { ParseOptions } from './options.js';
import { keepLines } from './select.js';
import type { MatrixFile, Reading } from './types.js';

/** Public archives put a sample's name in front of each file's. */
const MATRIX = /^(.*)matrix\.mtx(\.gz)?$/i;

type Folder<File> = [matrix: File, features: File, barcodes: File];

/** The three files of the 10x matrix called `matrix`, if `files` has them all. */
export function findCompanions<File extends { name: string }>(
  matrix: File,
  files: readonly File[],
): Folder<File> | undefined {
  const prefix = MATRIX.exec(matrix.name)?.[1];
  if (prefix === undefined) return undefined;
  const find = (pattern: RegExp) =>
    files.find(({ name }) => name.startsWith(prefix) && pattern.test(name.slice(prefix.length)));
  const features = find(/^(features|genes)\.tsv(\.gz)?$/i);
  const barcodes = find(/^barcodes\.tsv(\.gz)?$/i);
  return features && barcodes && [matrix, features, barcodes];
}

/** Picks a 10x matrix's files out of a folder's listing. */
export function findTenX<File extends { name: string }>(
  folder: string,
  files: readonly File[],
): Folder<File> {
  // macOS leaves a hidden "._" twin beside each file on foreign disks.
  const matrices = files.filter(({ name }) => MATRIX.test(name) && !/(^|[\\/])\._/.test(name));
  if (new Set(matrices.map(({ name }) => name.replace(/\.gz$/i, ''))).size > 1) {
    const names = matrices.map(({ name }) => name).join(', ');
    throw new Error(`${folder} holds several matrices (${names}); choose one.`);
  }
  const found = matrices[0] && findCompanions(matrices[0], files);
  if (found) return found;
  const lack = matrices[0] ? 'barcodes.tsv, and features.tsv or genes.tsv' : 'matrix.mtx';
  throw new Error(`${folder} is not a 10x folder: it needs ${lack} (gzipped or not).`);
}

/** Cell Ranger's output, features by barcodes. Rows take the features' symbols as names. */
export async function parseTenX([matrix, ...names]: Folder<MatrixFile>, options: ParseOptions) {
  return nameTenX(parseMatrixMarket(await gunzip(matrix)), names, options);
}

export async function nameTenX(
  reading: Reading,
  [features, barcodes]: MatrixFile[],
  { encoding }: ParseOptions,
): Promise<Reading> {
  const fields = async (file: MatrixFile, axis: 0 | 1) =>
    (await readNames(file, reading, axis, encoding)).map((line) =>
      line.split('\t').map((field) => field.trim().replace(/^"(.*)"$/, '$1')),
    );
  const rows = await fields(features, 0);
  const columns = await fields(barcodes, 1);
  const field = (k: number) => rows.map((row) => row[k] ?? '');
  return {
    ...reading,
    format: '10x',
    ...nameFeatures(field(0), field(1), rows[0][2] ? field(2) : undefined),
    columnNames: columns.map(([barcode]) => barcode),
  };
}

export function nameFeatures(ids?: string[], symbols?: string[], types?: string[]) {
  return {
    rowNames: ids?.map((id, k) => symbols?.[k] || id) ?? symbols,
    rowAnnotations: { ...(ids && { id: ids }), ...(types && { feature_type: types }) },
  };
}

/** Keeps the features of the type that is wanted, or notes that there are several types. */
export function chooseFeatureType(name: string, reading: Reading, wanted?: string): Reading {
  const { feature_type, feature_types } = reading.rowAnnotations ?? {};
  const types = feature_type ?? feature_types ?? [];
  const known = [...new Set(types)].filter(Boolean);
  if (wanted === undefined) {
    if (known.length > 1) reading.notes.push(`mixed feature types (${known.join(', ')})`);
    return reading;
  }
  if (known.length === 0) {
    throw refusal(words`${name} gives no feature types; leave out ${{ featureType: undefined }}.`);
  }
  if (!known.includes(wanted)) {
    const choices = anyOf(known.map((featureType) => ({ featureType })));
    throw refusal(words`${name} has no features of type ${quote(wanted)}. Use ${choices}.`);
  }
  reading.notes.push(`only the features of type ${quote(wanted)}`);
  return keepLines(reading, 0, (k) => types[k] === wanted);
}
