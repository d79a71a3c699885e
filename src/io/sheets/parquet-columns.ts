// Decodes a Parquet file one column at a time, so that little besides the columns is in memory.
import type { FileMetaData, SchemaTree } from 'hyparquet';
import { sum } from '../../util/numbers.js';
import { withWasm } from '../../util/with-wasm.js';
import { cutShort } from '../messages.js';
import { loadParquet } from '../packages.js';
import type { Column } from '../table/records.js';
import type { SlicedFile } from '../types.js';
import { spellCell } from './cells.js';

type Cells = ArrayLike<unknown>;

export interface ParquetFile {
  name: string;
  rows: number;
  /** The size of its pages, unpacked. */
  unpacked: number;
  /** What pandas wrote about the frame. */
  pandas: { index_columns?: unknown[] };
  /** By heading, in the file's order. */
  fields: Map<string, { isText: boolean; read(): Promise<Cells[]> }>;
}

const isNested = ({ children, element }: SchemaTree) =>
  children.length > 0 || element.repetition_type === 'REPEATED';

const isText = (field: SchemaTree) => {
  const { type, converted_type, logical_type } = field.element;
  const meaning = `${logical_type?.type} ${converted_type} ${type}`;
  return (
    isNested(field) ||
    (/BYTE_ARRAY|INT96|DATE|TIME/.test(meaning) && !/DECIMAL|FLOAT16/.test(meaning))
  );
};

export async function openParquetFile({ name, size, read }: SlicedFile): Promise<ParquetFile> {
  const { parquetMetadataAsync, parquetRead, parquetSchema, compressors } = await withWasm(
    `Reading ${name}`,
    loadParquet,
  );
  const guarded = <T>(action: () => Promise<T>) =>
    action().catch(({ message }) => {
      throw cutShort(name, `it does not open as Parquet (${message})`);
    });
  const slice = (start: number, end = size) => {
    if (!(start >= 0 && start <= end && end <= size)) throw new Error('it points past its end');
    const bytes = new Uint8Array(end - start);
    read(bytes, start);
    return bytes.buffer;
  };
  const file = { byteLength: size, slice };
  const readAll = async (metadata: FileMetaData) => {
    const pieces: Cells[] = [];
    await parquetRead({ file, metadata, compressors, onChunk: (it) => pieces.push(it.columnData) });
    return pieces;
  };

  const { metadata, fields, pandas } = await guarded(async () => {
    const metadata = await parquetMetadataAsync(file);
    const { value = '{}' } = metadata.key_value_metadata?.find(({ key }) => key === 'pandas') ?? {};
    return { metadata, fields: parquetSchema(metadata).children, pandas: JSON.parse(value) ?? {} };
  });
  const rows = Number(metadata.num_rows);
  const groups = metadata.row_groups.map((group) => ({
    group,
    chunks: new Map(group.columns.map((chunk) => [chunk.meta_data?.path_in_schema[0], chunk])),
  }));
  const readField = async (field: SchemaTree) => {
    if (isNested(field)) return [Array(rows).fill(spellCell([]))];
    const pieces: Cells[] = [];
    // The reader's time for any one column grows with the width of the file that it is shown.
    const schema = [{ ...metadata.schema[0], num_children: 1 }, field.element];
    for (const { group, chunks } of groups) {
      const chunk = chunks.get(field.element.name);
      const row_groups = chunk ? [{ ...group, columns: [chunk] }] : [];
      pieces.push(...(await guarded(() => readAll({ ...metadata, schema, row_groups }))));
    }
    const found = sum(pieces.map(({ length }) => length));
    if (found !== rows) throw cutShort(name, `it has ${found} of its ${rows} rows`);
    return pieces;
  };
  const byHeading = new Map(
    fields.map((it) => [it.element.name, { isText: isText(it), read: () => readField(it) }]),
  );
  if (byHeading.size < fields.length) throw new Error(`${name} has two columns with one name.`);
  const unpacked = sum(groups.map(({ group }) => Number(group.total_byte_size)));
  return { name, rows, unpacked, pandas, fields: byHeading };
}

/** The cells in the narrowest list that keeps them exact. `room` has their length, and is reused. */
export function toColumn(pieces: Cells[], room: Float64Array): Column {
  let at = 0;
  for (const piece of pieces) {
    for (let k = 0; k < piece.length; k++) {
      const cell = piece[k];
      if (typeof cell === 'number') room[at++] = cell;
      else if (isNumber(cell)) room[at++] = Number(cell ?? NaN);
      else return pieces.flatMap((cells) => Array.from(cells, (it) => spellCell(it)));
    }
  }
  return narrow(room);
}

function narrow(room: Float64Array): Column {
  let at = 0;
  while (at < room.length && (room[at] & 255) === room[at]) at++;
  if (at === room.length) return new Uint8Array(room);
  while (at < room.length && !(Math.abs(Math.fround(room[at]) - room[at]) > 0)) at++;
  return at === room.length ? new Float32Array(room) : room.slice();
}

const isNumber = (cell: unknown) =>
  typeof cell === 'bigint'
    ? Number.isSafeInteger(Number(cell))
    : cell === null || cell === undefined || typeof cell === 'boolean';
