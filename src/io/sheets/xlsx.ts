import { zipSync } from 'fflate';
import { checkLimit, LIMITS } from '../../matrix/limits.js';
import { refusal, words } from '../advice.js';
import { variableChoices } from '../binary/variables.js';
import { listZip, unzip } from '../binary/zip.js';
import { cutShort, quote, quoteSome } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { loadXlsx } from '../packages.js';
import { fits, kindOf } from '../table/cells.js';
import type { Table } from '../table/parse.js';
import type { MatrixFile } from '../types.js';
import { gridSource, spellCell } from './cells.js';

type Sheet = { sheet: string; data: unknown[][] };

/** The reader fills the whole rectangle up to the farthest cell, at 8 bytes or more for each. */
function checkExtent(name: string, xml: Uint8Array): void {
  let [rows, columns] = [0, 0];
  const cells = new TextDecoder().decode(xml).matchAll(/ r="([A-Z]+)(\d+)"[^<>]*(?<!\/)>/g);
  for (const [, letters, row] of cells) {
    rows = Math.max(rows, Number(row));
    columns = Math.max(
      columns,
      [...letters].reduce((sum, it) => 26 * sum + parseInt(it, 36) - 9, 0),
    );
  }
  checkLimit(name, rows * columns, 'cells in a sheet', LIMITS.denseEntries / 4);
}

async function readSheets(file: MatrixFile): Promise<Sheet[]> {
  // Unpacked here, where sizes and checksums are checked, and handed on uncompressed.
  const members = unzip(file, listZip(file));
  for (const [path, xml] of Object.entries(members)) {
    if (/worksheets\/[^/]+\.xml$/.test(path)) checkExtent(file.name, xml);
  }
  const { default: readWorkbook } = await loadXlsx();
  try {
    return await readWorkbook(new Blob([zipSync(members, { level: 0 }) as BlobPart]));
  } catch (error) {
    throw cutShort(file.name, `it does not open as a workbook (${(error as Error).message})`);
  }
}

/** The sheet called `wanted`, or else the only one with numbers in it. */
function chooseSheet(name: string, all: Sheet[], wanted?: string): Sheet {
  const filled = all.filter(({ data }) => data.length > 0);
  if (filled.length === 0) throw new Error(`${name} is empty.`);
  const isNumber = (cell: unknown) => kindOf(spellCell(cell)) === 'number';
  const tables = filled.filter(({ data }) => data.slice(1).some((row) => row.some(isNumber)));
  const likely = tables.length ? tables : filled;
  const found = wanted === undefined ? likely : filled.filter(({ sheet }) => sheet === wanted);
  if (found.length === 1) return found[0];
  const names = filled.map(({ sheet }) => sheet);
  const problem =
    wanted === undefined
      ? `has the sheets ${quoteSome(names)}`
      : `has no filled sheet called ${quote(wanted)}`;
  throw refusal(words`${name} ${problem}. Choose one with ${variableChoices(names)}.`);
}

export async function openXlsx(file: MatrixFile, options: ParseOptions): Promise<Table> {
  const { sheet, data } = chooseSheet(file.name, await readSheets(file), options.variable);
  // Numbers have no decimal mark to doubt, unless some were typed as text.
  const isDoubtful = (cell: unknown) =>
    typeof cell === 'string' && cell.includes(',') && (fits(cell, '.') || fits(cell, ','));
  const decimal = options.decimal ?? (data.some((row) => row.some(isDoubtful)) ? undefined : '.');
  const row = (k: number) => data[k].map((cell) => spellCell(cell, decimal));
  return {
    source: gridSource(file.name, { length: data.length, row }, options),
    format: 'xlsx',
    notes: [`sheet ${quote(sheet)}`],
    options: { ...options, decimal, variable: undefined },
  };
}
