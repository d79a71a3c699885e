// Groups, datasets and attributes as plain values.
import type { Dataset, Group } from 'h5wasm';
import { checkLimit, LIMITS } from '../../matrix/limits.js';
import { bytesOf } from '../../util/bytes.js';
import { elementsOf, toArray } from '../binary/elements.js';
import { Unsupported } from '../messages.js';
import type { Annotations } from '../types.js';

export type Node = Dataset | Group;

/** HDF5's classes of types. */
export const TYPE = { integer: 0, float: 1, string: 3, compound: 6, enum: 8 };

export const isGroup = (node?: Node): node is Group => String(node?.type) === 'Group';
export const isDataset = (node?: Node): node is Dataset => String(node?.type) === 'Dataset';

/** Links to other files are not followed. */
export function child(parent: Node | undefined, path: string): Node | undefined {
  return path.split('/').reduce((node: Node | undefined, name) => {
    const found =
      isGroup(node) && node.keys().includes(name) ? (node.get(name) as Node) : undefined;
    return isGroup(found) || isDataset(found) ? found : undefined;
  }, parent);
}

export function children(parent?: Node): [string, Node][] {
  if (!isGroup(parent)) return [];
  const all = parent.keys().map((name): [string, Node] => [name, parent.get(name) as Node]);
  return all.filter(([, node]) => isGroup(node) || isDataset(node));
}

/** An attribute's values. Writers differ on whether one value is a list. */
export function attribute(node: Node, name: string): unknown[] {
  return [node.attrs[name]?.json_value ?? []].flat();
}

export function isNumeric(node?: Node): node is Dataset {
  return isDataset(node) && [TYPE.integer, TYPE.float, TYPE.enum].includes(node.metadata.type);
}

/** The shortest decimal that a half float could have been rounded from. */
const spellHalf = (value: number) =>
  [3, 4, 5]
    .map((digits) => Number(value.toPrecision(digits)))
    .find((it) => Math.abs(it - value) <= 2 ** (Math.floor(Math.log2(Math.abs(value))) - 11));

function spell(value: unknown, size: number): string {
  if (typeof value !== 'number') return String(value);
  if (Number.isNaN(value)) return '';
  if (size > 4 || !(value % 1)) return String(value);
  return String(size === 2 ? spellHalf(value) : Number(value.toPrecision(7)));
}

/** HDF5 would give zeros for the parts of a virtual dataset that lie in other files. */
function refuseVirtual({ path, metadata }: Dataset): void {
  const other = metadata.virtual_sources?.find(({ file_name }) => file_name !== '.');
  if (!other) return;
  throw new Unsupported(
    `keeps part of ${path} in another file, ${other.file_name}. Save it as one file, for example ` +
      'with h5py or anndata.',
  );
}

/** By their numbers in HDF5's register. A file need not name them. */
const FILTERS: Record<number, string> = {
  307: 'bzip2',
  32001: 'Blosc',
  32004: 'LZ4',
  32008: 'bitshuffle',
  32013: 'ZFP',
  32015: 'Zstandard',
  32026: 'Blosc2',
};
const LAST_BUILT_IN = 6;
const LZF = 32000;

/** Runs `read`, and names the filter if one is lacking. */
function unpacking<T>(dataset: Dataset, read: () => T): T {
  refuseVirtual(dataset);
  try {
    return read();
  } catch (error) {
    const filter = dataset.filters.find(({ id }) => id > LAST_BUILT_IN && id !== LZF);
    if (!filter) throw error;
    throw new Unsupported(
      `has ${dataset.path} compressed with ${FILTERS[filter.id] ?? (filter.name || 'a plug-in')} ` +
        `(filter ${filter.id}), which cannot be unpacked. Save it with gzip or lzf.`,
    );
  }
}

/** The numbers of some of a dataset's rows. */
export function sliceOf(dataset: Dataset, start: number, end: number): ArrayLike<number> {
  if (start === end) return [];
  const { metadata } = dataset;
  const { type, signed } = metadata;
  // h5wasm has no array for half floats, but gives their bits as whole numbers.
  const isHalf = type === TYPE.float && metadata.size === 2;
  if (isHalf) Object.assign(metadata, { type: TYPE.integer, signed: false });
  try {
    const values = unpacking(dataset, () => dataset.slice([[start, end]])) as Uint16Array;
    if (isHalf) return toArray(elementsOf(bytesOf(values), 'f2', true)!);
    if (typeof values[0] !== 'bigint') return values;
    const numbers = new Float64Array(values.length);
    for (let k = 0; k < numbers.length; k++) numbers[k] = Number(values[k]);
    return numbers;
  } finally {
    Object.assign(metadata, { type, signed });
  }
}

function valuesOf(dataset: Dataset): unknown[] {
  const { metadata } = dataset;
  checkLimit(dataset.path, metadata.total_size, 'names', LIMITS.side);
  // Text that is marked as ASCII is often UTF-8.
  for (const type of [metadata, ...(metadata.compound_type?.members ?? [])]) type.cset = 1;
  // As JSON, whole numbers above 2⁵³ would merge.
  const isWide = metadata.type === TYPE.integer && metadata.size === 8;
  if (metadata.type === TYPE.float) return Array.from(sliceOf(dataset, 0, metadata.total_size));
  return unpacking(dataset, () =>
    isWide ? [...(dataset.value as BigInt64Array)] : (dataset.json_value as unknown[]),
  );
}

/** A list of names or numbers, as text. */
export function texts(node?: Node): string[] | undefined {
  if (!isDataset(node) || node.shape?.length !== 1) return undefined;
  const { type, size } = node.metadata;
  if (type !== TYPE.string && !isNumeric(node)) return undefined;
  return valuesOf(node).map((value) => spell(value, size));
}

/** The fields of a list of records. */
export function fields(dataset: Dataset): [string, string[]][] {
  const records = valuesOf(dataset) as unknown[][];
  return (dataset.metadata.compound_type?.members ?? []).map(({ name, size }, k) => [
    name,
    records.map((record) => spell(record[k], size)),
  ]);
}

/** The lists in a group. */
export function lists(group?: Node, read = texts): Annotations {
  const all = children(group).map(([name, node]) => [name, read(node)]);
  return Object.fromEntries(all.filter(([, list]) => list));
}
