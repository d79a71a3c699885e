// Tables that hold something other than a matrix, and would be misread as one.
import { words, type Settings } from '../advice.js';
import { lineError, quote } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { kindOf } from './cells.js';
import { findFields, type Fields } from './fields.js';
import { columnName } from './headings.js';
import { guessLongColumns } from './long-columns.js';
import type { Line, Source } from './records.js';

const DOCUMENT = /(^|[ _.])(text|review|body|comment|abstract|tweet|message|content|sentence)s?$/i;
const SAMPLE_ROWS = 50;
/** Callers copy their whole set-up into the comments above it. */
const MAF_HEADER_WITHIN = 5000;
/** Beside more columns of numbers than this, sentences only describe the rows of a matrix. */
const FEW_NUMBERS = 3;

/** Chinese and Japanese have no blanks, and about two characters a word. */
const countWords = (cell: string) =>
  (cell.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]{1,2}|\p{L}\S*/gu) ?? []).length;

function findDocuments({ header, sample, width }: Fields): number | undefined {
  const rows = sample.slice(0, SAMPLE_ROWS);
  const columns = Array.from({ length: width }, (_, k) => rows.map((cells) => cells[k] ?? ''));
  const numeric = columns.slice(1).filter((cells) => cells.some((it) => kindOf(it) === 'number'));
  if (numeric.length > 4 * FEW_NUMBERS) return undefined;
  const lengths = columns.map((cells, k) => {
    const mean = cells.reduce((sum, cell) => sum + countWords(cell), 0) / cells.length;
    const heading = header?.[k] ?? '';
    if (DOCUMENT.test(heading)) return mean >= 2 ? 1000 + mean : 0;
    if (numeric.length === 0) return mean >= 3 ? mean : 0;
    const describes = /descr|name|taxon|annot/i.test(heading);
    return mean >= 8 && numeric.length <= FEW_NUMBERS && !describes ? mean : 0;
  });
  const longest = lengths.reduce((most, length) => Math.max(most, length), 0);
  return longest > 0 ? lengths.indexOf(longest) : undefined;
}

export const MUTATIONS =
  'a list of mutations and not a matrix. For signatures, count them by class first, with ' +
  'SigProfilerMatrixGenerator, or in R with MutationalPatterns or maftools, and fit that table';

/** The columns of genes and of tumours, if these headings are a MAF file's. */
export function mafColumns(header: string[] = []): string[] | undefined {
  const find = (pattern: RegExp) => header.find((heading) => pattern.test(heading));
  const [gene, tumour] = [find(/^Hugo_Symbol$/i), find(/^Tumou?r_Sample_Barcode$/i)];
  const isList = find(/^(Start_Position|Reference_Allele|Variant_(Type|Classification))$/i);
  return gene && tumour && isList ? [gene, tumour] : undefined;
}

/** Refuses a list of mutations, a table of documents, or a long table, with the settings that read it. */
export function refuseOtherKinds(source: Source, head: Line[], options: ParseOptions): void {
  const { plainTable, keepColumns, nameColumns, dropColumns, skipTextColumns, rowNames } = options;
  for (const { cells, line } of plainTable || keepColumns ? [] : head.slice(0, MAF_HEADER_WITHIN)) {
    const [featureColumn, sampleColumn] = mafColumns(cells) ?? [];
    if (!featureColumn) continue;
    throw lineError(
      source.name,
      line,
      words`this is a MAF file, ${MUTATIONS}. To count each gene's mutations in each tumour, use ${{ featureColumn, sampleColumn }}.`,
    );
  }
  if (plainTable || keepColumns || nameColumns || head.length < 2) return;
  const table = findFields(source, head, options);
  const plain = words`If it is a matrix, use ${{ plainTable: true }}.`;
  const documents = skipTextColumns || dropColumns || rowNames ? undefined : findDocuments(table);
  if (documents !== undefined) {
    const textColumn = columnName(table, documents);
    const offer = words`To count its words, with one document a row, use ${{ textColumn }}.`;
    const hasNumbers = table.sample[0].slice(1).some((cell) => kindOf(cell) === 'number');
    const problem = `the column ${quote(textColumn)} holds sentences. `;
    throw lineError(source.name, table.topLine, [problem, offer, hasNumbers ? [' ', plain] : '']);
  }
  // Beside an index, several columns of numbers are samples.
  const { levels = 0, columns = [] } = source.grid?.frame ?? {};
  const isWide = rowNames === false || (levels > 1 && columns.length > levels + 1);
  const long = isWide ? undefined : guessLongColumns(table);
  if (!long) return;
  const keys = ['featureColumn', 'sampleColumn', 'valueColumn'];
  const settings: Settings = Object.fromEntries(
    long.map((k, at) => [keys[at], columnName(table, k)]),
  );
  throw lineError(
    source.name,
    table.topLine,
    words`this looks like a table in long format, with a line for each entry. Read it with ${settings}, or with features and samples the other way round. ${plain}`,
  );
}
