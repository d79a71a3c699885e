import { strFromU8, strToU8, zipSync } from 'fflate';
import { refusal, words } from '../advice.js';
import { variableChoices } from '../binary/variables.js';
import { listZip, unzip } from '../binary/zip.js';
import { cutShort, plural, quote, quoteSome } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { loadXlsx } from '../packages.js';
import { fits, kindOf } from '../table/cells.js';
import type { Table } from '../table/parse.js';
import type { MatrixFile } from '../types.js';
import { gridSource, spellCell } from './cells.js';
import { elementsOf, prepareSheet, type SheetXml } from './sheet-xml.js';

type Sheet = { sheet: string; data: unknown[][] } & Omit<SheetXml, 'xml'>;

async function readSheets(file: MatrixFile): Promise<Sheet[]> {
  // Unpacked here, where sizes and checksums are checked, and handed on uncompressed.
  const members = unzip(file, listZip(file));
  const textOf = (path: string) => strFromU8(members[path] ?? new Uint8Array());
  const prepared = new Map<string, Omit<SheetXml, 'xml'>>();
  const relations = elementsOf(textOf('xl/_rels/workbook.xml.rels'), 'Relationship');
  for (const { Id, Type, Target = '' } of relations) {
    const path = Target.startsWith('/') ? Target.slice(1) : `xl/${Target}`;
    if (!Type?.endsWith('/worksheet') || !members[path]) continue;
    const { xml, ...findings } = prepareSheet(textOf(path), file.bytes.length);
    members[path] = strToU8(xml);
    prepared.set(Id, findings);
  }
  const listed = elementsOf(textOf('xl/workbook.xml'), 'sheet');
  const { default: readWorkbook } = await loadXlsx();
  try {
    const sheets = await readWorkbook(new Blob([zipSync(members, { level: 0 }) as BlobPart]));
    // A sheet that holds a chart has no cells.
    return sheets.flatMap((sheet, k) =>
      sheet.data ? { uncalculated: [], ...sheet, ...prepared.get(listed[k]?.id) } : [],
    );
  } catch (error) {
    throw cutShort(file.name, `it does not open as a workbook (${(error as Error).message})`);
  }
}

/** Whether a sheet may hold numbers that are not among its cells. */
const hidesCells = ({ fault, uncalculated }: Sheet) => !!fault || uncalculated.length > 0;

/** The sheet called `wanted`, or else the only one with numbers in it. */
function chooseSheet(name: string, all: Sheet[], wanted?: string): Sheet {
  const filled = all.filter((sheet) => sheet.data.length > 0 || hidesCells(sheet));
  if (filled.length === 0) throw new Error(`${name} is empty.`);
  const isNumber = (cell: unknown) => kindOf(spellCell(cell)) === 'number';
  const tables = filled.filter(
    (sheet) => hidesCells(sheet) || sheet.data.slice(1).some((row) => row.some(isNumber)),
  );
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
  const sheets = await readSheets(file);
  const { sheet, data, fault, uncalculated } = chooseSheet(file.name, sheets, options.variable);
  const subject = `${file.name} (sheet ${quote(sheet)})`;
  if (fault) throw new RangeError(`${subject} ${fault}.`);
  const notes = [`sheet ${quote(sheet)}`];
  if (uncalculated.length > 0) {
    const formulas = `${plural(uncalculated.length, 'formula')} with no saved value, from ${uncalculated[0]} on`;
    // Those who choose columns may have left the formulas out.
    if (!options.keepColumns && !options.dropColumns) {
      throw refusal(
        words`${subject} has ${formulas}. Open it in a spreadsheet program and save it again, or leave such columns out with ${{ dropColumns: undefined }}.`,
      );
    }
    notes.push(`${formulas}, taken as empty`);
  }
  // Numbers have no decimal mark to doubt, unless some were typed as text.
  const isDoubtful = (cell: unknown) =>
    typeof cell === 'string' && cell.includes(',') && (fits(cell, '.') || fits(cell, ','));
  const decimal = options.decimal ?? (data.some((row) => row.some(isDoubtful)) ? undefined : '.');
  const row = (k: number) => data[k].map((cell) => spellCell(cell, decimal));
  return {
    source: gridSource(file.name, { length: data.length, row }, options),
    format: 'xlsx',
    notes,
    options: { ...options, decimal, variable: undefined },
  };
}
