// Where each tool keeps a matrix in an HDF5 file, and which way its samples lie.
import type { Dataset, Group } from 'h5wasm';
import { complexError } from '../messages.js';
import { nameFeatures } from '../ten-x.js';
import { anndata } from './anndata.js';
import { cubeLines, denseLines, sparseLines } from './lines.js';
import {
  attribute,
  child,
  children,
  isDataset,
  isGroup,
  isNumeric,
  lists,
  texts,
  TYPE,
  type Node,
} from './nodes.js';
import type { Contents, Convention, Labels, Stored } from './types.js';

const isMatrix = (node?: Node): node is Dataset => isNumeric(node) && node.shape?.length === 2;
const noLabels = (): Labels => ({});

function dense(variable: string, node: Dataset, axis: 0 | 1, labels = noLabels): Stored {
  return { variable, path: node.path, labels, lines: (name) => denseLines(name, node, axis) };
}

/** Cell Ranger 3 and later write one group, "matrix"; earlier releases, one for each genome. */
const tenX: Convention = (root) => {
  const groups = children(root).filter(([, it]) => child(it, 'barcodes') && child(it, 'indptr'));
  if (groups.length === 0) return undefined;
  const matrices = groups.map(([variable, group]): Stored => {
    const list = (...paths: string[]) =>
      paths.map((path) => texts(child(group, path))).find(Boolean);
    const labels = () => {
      const { rowNames, rowAnnotations } = nameFeatures(
        list('features/id', 'genes'),
        list('features/name', 'gene_names'),
        list('features/feature_type'),
      );
      const genome = list('features/genome');
      return {
        rowNames,
        rowAnnotations: { ...rowAnnotations, ...(genome && { genome }) },
        columnNames: list('barcodes'),
      };
    };
    const lines = (name: string) =>
      sparseLines(name, group as Group, list('shape')?.map(Number), 1);
    return { variable, path: group.path, lines, labels };
  });
  return { format: '10x', matrices, usual: groups.length === 1 ? groups[0][0] : undefined };
};

/** The attributes that may hold the names, in order of preference. */
const LOOM_ROW_NAMES = ['Gene', 'var_names', 'gene_names', 'Accession', 'rownames'];
const LOOM_COLUMN_NAMES = ['CellID', 'obs_names', 'cell_names', 'colnames'];

const loom: Convention = (root) => {
  const matrix = child(root, 'matrix');
  if (!isMatrix(matrix) || !child(root, 'row_attrs') || !child(root, 'col_attrs')) return undefined;
  // Before version 3, other characters than ASCII are written as in XML.
  const unescaped = (node?: Node) =>
    texts(node)?.map((it) => it.replace(/&#(\d{3,6});/g, (_, code) => String.fromCodePoint(code)));
  const side = (group: string, keys: string[]) => {
    const all = lists(child(root, group), unescaped);
    const { [keys.find((key) => key in all) ?? '']: names, ...annotations } = all;
    return [names, annotations] as const;
  };
  const labels = () => {
    const [rowNames, rowAnnotations] = side('row_attrs', LOOM_ROW_NAMES);
    const [columnNames, columnAnnotations] = side('col_attrs', LOOM_COLUMN_NAMES);
    return { rowNames, rowAnnotations, columnNames, columnAnnotations };
  };
  const all = [['matrix', matrix] as const, ...children(child(root, 'layers'))];
  const matrices = all.flatMap(([name, node]) =>
    isMatrix(node) ? dense(name, node, 0, labels) : [],
  );
  return { format: 'loom', matrices, usual: 'matrix' };
};

const biom: Convention = (root) => {
  const group = child(root, 'observation/matrix');
  if (!isGroup(group)) return undefined;
  const labels = () => ({
    rowNames: texts(child(root, 'observation/ids')),
    columnNames: texts(child(root, 'sample/ids')),
    rowAnnotations: lists(child(root, 'observation/metadata')),
    columnAnnotations: lists(child(root, 'sample/metadata')),
  });
  const lines = (name: string) => sparseLines(name, group, attribute(root, 'shape'), 0);
  return {
    format: 'biom',
    usual: 'matrix',
    matrices: [{ variable: 'matrix', path: group.path, lines, labels }],
  };
};

/** MATLAB stores arrays by columns, so HDF5 sees them transposed. */
const matlab: Convention = (root) => {
  const variables = children(root).filter(([, node]) => 'MATLAB_class' in node.attrs);
  if (variables.length === 0) return undefined;
  const numeric = variables.filter(
    ([, node]) =>
      /^(double|single|logical|u?int\d+)$/.test(String(attribute(node, 'MATLAB_class'))) &&
      !('MATLAB_empty' in node.attrs),
  );
  const shapeOf = (node: Node) =>
    isDataset(node)
      ? (node.shape ?? [])
      : [attribute(node, 'MATLAB_sparse')[0], Number((child(node, 'jc') as Dataset)?.shape) - 1];
  const matrices = numeric
    .filter(([, node]) => [2, 3].includes(shapeOf(node).length))
    .map(([variable, node]): Stored => {
      const lines: Stored['lines'] = (name, options) => {
        const data = isGroup(node) ? child(node, 'data') : node;
        if (isDataset(data) && data.metadata.type === TYPE.compound) throw complexError(name);
        if (isDataset(node))
          return node.shape!.length > 2
            ? cubeLines(name, node, options)
            : denseLines(name, node, 1);
        return sparseLines(name, node, shapeOf(node), 1, ['data', 'ir', 'jc']);
      };
      return { variable, path: node.path, lines, labels: noLabels };
    });
  // As in older files, labels and scalars are passed over, even beside a stack of images.
  const large = numeric.filter(([, node]) => shapeOf(node).filter((size) => size !== 1).length > 1);
  const candidates = large.length ? large : numeric;
  return { format: 'mat', matrices, usual: candidates.length === 1 ? candidates[0][0] : undefined };
};

const DEEPEST = 6;

/** With no convention to go by, the user names a dataset, and it is read as it is stored. */
function unknown(root: Group): Contents {
  const under = (node: Node, depth: number): Stored[] => {
    if (isMatrix(node)) return [dense(node.path.slice(1), node, 0)];
    return depth < DEEPEST ? children(node).flatMap(([, it]) => under(it, depth + 1)) : [];
  };
  // MuData and h5Seurat files: their plain datasets are embeddings, or lie the other way.
  const matrices = child(root, 'mod') || child(root, 'assays') ? [] : under(root, 0);
  return { format: 'hdf5', matrices, note: 'rows and columns as stored' };
}

export function listContents(root: Group) {
  for (const convention of [matlab, anndata, tenX, loom, biom]) {
    const contents = convention(root);
    if (contents) return contents;
  }
  return unknown(root);
}
