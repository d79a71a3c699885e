// Groups, datasets and attributes as plain values.
import type { Dataset, Group } from 'h5wasm';
import { checkLimit, LIMITS } from '../../matrix/limits.js';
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

function spell(value: unknown, size: number): string {
  if (typeof value !== 'number') return String(value);
  if (Number.isNaN(value)) return '';
  return String(size === 4 && value % 1 ? Number(value.toPrecision(7)) : value);
}

/** A valid file that cannot be read right. The message follows the file's name. */
export class Unsupported extends Error {}

/** HDF5 would give zeros for the parts of a virtual dataset that lie in other files. */
export function refuseVirtual({ path, metadata }: Dataset): void {
  const other = metadata.virtual_sources?.find(({ file_name }) => file_name !== '.');
  if (!other) return;
  throw new Unsupported(
    `keeps part of ${path} in another file, ${other.file_name}. Save it as one file, for example ` +
      'with h5py or anndata.',
  );
}

function valuesOf(dataset: Dataset): unknown[] {
  const { metadata } = dataset;
  refuseVirtual(dataset);
  checkLimit(dataset.path, metadata.total_size, 'names', LIMITS.side);
  // Text that is marked as ASCII is often UTF-8.
  for (const type of [metadata, ...(metadata.compound_type?.members ?? [])]) type.cset = 1;
  // As JSON, whole numbers above 2⁵³ would merge.
  const isWide = metadata.type === TYPE.integer && metadata.size === 8;
  return isWide ? [...(dataset.value as BigInt64Array)] : (dataset.json_value as unknown[]);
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
