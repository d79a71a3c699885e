// AnnData's .h5ad, which stores cells × genes, in the encodings before 0.7, of 0.7, and since 0.8.
import type { Group } from 'h5wasm';
import { Unsupported } from '../messages.js';
import type { Annotations } from '../types.js';
import { denseLines, sparseLines, type Lines } from './lines.js';
import {
  attribute,
  child,
  children,
  fields,
  isDataset,
  isNumeric,
  lists,
  texts,
  type Node,
} from './nodes.js';
import type { Convention, Stored } from './types.js';

function linesOf(name: string, node: Node): Lines {
  if (isNumeric(node)) return denseLines(name, node, 1);
  const either = (now: string, old: string) => attribute(node, now in node.attrs ? now : old);
  const encoding = /^cs[rc]/.exec(String(either('encoding-type', 'h5sparse_format')))?.[0];
  if (!encoding) throw new Error(`${name} is neither an array of numbers nor a CSR or CSC matrix.`);
  const shape = either('shape', 'h5sparse_shape').reverse();
  return sparseLines(name, node as Group, shape, encoding === 'csr' ? 1 : 0);
}

/** A missing value has the code -1. */
const decode = (codes?: string[], categories?: string[]) =>
  categories ? codes?.map((code) => categories[Number(code)] ?? '') : codes;

/** A plain, categorical or nullable column. */
function column(node?: Node): string[] | undefined {
  if (!node || isDataset(node)) return texts(node);
  if (child(node, 'codes'))
    return decode(texts(child(node, 'codes')), column(child(node, 'categories')));
  const mask = texts(child(node, 'mask'));
  return texts(child(node, 'values'))?.map((value, k) => (mask?.[k] === 'true' ? '' : value));
}

function frame(root: Group, node?: Node): [names?: string[], annotations?: Annotations] {
  if (!node) return [];
  const [version = '0.1.0'] = attribute(node, 'encoding-version');
  if (!/^0\.[12]\./.test(String(version))) {
    throw new Unsupported(
      `has its table ${node.path} in the encoding ${version}, and only 0.1 and 0.2 can be read. ` +
        'Write it with an earlier release of anndata, or save the matrix as Matrix Market.',
    );
  }
  const old = isDataset(node);
  const columns = new Map(old ? fields(node) : Object.entries(lists(node, column)));
  const index = String(attribute(node, '_index')[0] ?? (old ? [...columns.keys()][0] : '_index'));
  const names = columns.get(index);
  columns.delete(index);
  const decoded = [...columns].map(([key, codes]) => {
    const categories = old
      ? child(root, `uns/${key}_categories`)
      : child(node, `__categories/${key}`);
    return [key, decode(codes, texts(categories))];
  });
  return [names, Object.fromEntries(decoded)];
}

export const anndata: Convention = (root) => {
  if (!child(root, 'obs') || !child(root, 'var') || child(root, 'mod')) return undefined;
  const stored = (
    variable: string,
    node: Node | undefined,
    genes = child(root, 'var'),
  ): Stored[] => {
    if (!node || (isDataset(node) && !node.shape)) return [];
    const labels = () => {
      const [rowNames, rowAnnotations] = frame(root, genes);
      const [columnNames, columnAnnotations] = frame(root, child(root, 'obs'));
      return { rowNames, rowAnnotations, columnNames, columnAnnotations };
    };
    return [{ variable, path: node.path, lines: (name) => linesOf(name, node), labels }];
  };
  const raw = (part: string) => child(root, `raw/${part}`) ?? child(root, `raw.${part}`);
  const layers = children(child(root, 'layers')).flatMap(([name, node]) =>
    stored(['X', 'raw'].includes(name) ? `layers/${name}` : name, node),
  );
  return {
    format: 'h5ad',
    usual: 'X',
    note: 'cells as columns',
    matrices: [...stored('X', child(root, 'X')), ...layers, ...stored('raw', raw('X'), raw('var'))],
  };
};
