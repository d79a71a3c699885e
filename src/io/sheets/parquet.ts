import { checkLimit, LIMITS } from '../../matrix/limits.js';
import { checkUnpackedSize } from '../inflate.js';
import { cutShort } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { loadParquet } from '../packages.js';
import type { Table } from '../table/parse.js';
import type { MatrixFile } from '../types.js';
import { gridSource, spellCell } from './cells.js';

/** The columns that hold a pandas index. One that only counts the rows is not stored. */
function indexColumns(pairs: { key: string; value?: string }[] = []): string[] {
  const { index_columns = [] } = JSON.parse(
    pairs.find(({ key }) => key === 'pandas')?.value ?? '{}',
  );
  return index_columns.filter((column: unknown) => typeof column === 'string');
}

export async function openParquet(
  { name, bytes }: MatrixFile,
  options: ParseOptions,
): Promise<Table> {
  const { parquetMetadata, parquetRead, parquetSchema, compressors } = await loadParquet();
  const guarded = async <T>(action: () => T) => {
    try {
      return await action();
    } catch (error) {
      throw cutShort(name, `it does not open as Parquet (${(error as Error).message})`);
    }
  };
  const file = new Uint8Array(bytes).buffer;
  const { metadata, headings, index } = await guarded(() => {
    const metadata = parquetMetadata(file);
    const headings = parquetSchema(metadata).children.map(({ element }) => element.name);
    return { metadata, headings, index: indexColumns(metadata.key_value_metadata) };
  });
  const length = Number(metadata.num_rows);
  checkLimit(name, length, 'rows', LIMITS.side);
  checkLimit(name, length * headings.length, 'cells', LIMITS.denseEntries);
  const unpacked = metadata.row_groups.reduce((sum, it) => sum + Number(it.total_byte_size), 0);
  checkUnpackedSize(name, bytes.length, unpacked);

  // pandas stores its index last, but shows it first.
  const columns = [...new Set([...index.filter((it) => headings.includes(it)), ...headings])];
  if (columns.length < headings.length) throw new Error(`${name} has two columns with one name.`);
  let rows: unknown[][] = [];
  await guarded(() =>
    parquetRead({ file, metadata, columns, compressors, onComplete: (all) => (rows = all) }),
  );
  if (rows.length !== length) throw cutShort(name, `it has ${rows.length} of its ${length} rows`);
  const header = columns.map((heading) => heading.replace(/^__index_level_\d+__$/, ''));
  const row = (k: number) => (k ? rows[k - 1].map((cell) => spellCell(cell)) : header);
  return {
    source: gridSource(name, { length: length + 1, row }, {}),
    format: 'parquet',
    notes: [],
    options: {
      ...options,
      header: true,
      rowNames: options.rowNames ?? (index.length > 0 || undefined),
      decimal: '.',
      skipRows: undefined,
    },
  };
}
