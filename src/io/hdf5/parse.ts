import type { Group } from 'h5wasm';
import { refusal, words } from '../advice.js';
import { variableChoices } from '../binary/variables.js';
import { cutShort, plural, quote, quoteSome } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { keepLines, outline } from '../select.js';
import type { Annotations, Reading, SlicedFile } from '../types.js';
import { listContents } from './conventions.js';
import { explain, withHdf5 } from './file.js';
import { blocksOf, collect, countEntries, Unstorable, type Lines } from './lines.js';
import type { Contents, Labels, Stored } from './types.js';

/** HDF5 need not store what was never written, so a small file can claim any size. */
const FREE_ENTRIES = 2 ** 24;
const MAX_ENTRIES_PER_BYTE = 1000;

function open(file: SlicedFile, { variable, lines }: Stored, options: ParseOptions): Lines {
  const opened = lines(`${file.name} (${variable})`, options);
  const entries = countEntries(opened);
  if (entries > Math.max(FREE_ENTRIES, MAX_ENTRIES_PER_BYTE * file.size)) {
    throw cutShort(
      opened.name,
      `it claims ${plural(entries, 'entry', 'entries')} in ${plural(file.size, 'byte')}`,
    );
  }
  return opened;
}

/** The refusal for `problem`, which lists the matrices that would do. They are read to be sure. */
function offer(file: SlicedFile, problem: string, matrices: Stored[]): Error {
  const faults: unknown[] = [];
  const usable = matrices.flatMap((matrix) => {
    try {
      const lines = open(file, matrix, { bandAxis: 'last' });
      for (const blocks = blocksOf(lines); !blocks.next().done;);
      return { name: matrix.variable, shape: lines.shape.join('×') };
    } catch (error) {
      faults.push(explain(file.name, error));
      return [];
    }
  });
  if (usable.length === 0) {
    const causes = faults.slice(0, 3).map((fault) => ` ${(fault as Error).message}`);
    return refusal(`${problem} It holds no other matrix that can be factorized.${causes.join('')}`);
  }
  const list = usable.map(({ name, shape }) => `${name} (${shape})`).join(', ');
  const choices = variableChoices(usable.map(({ name }) => name));
  return refusal(words`${problem} These would do: ${list}. Choose one with ${choices}.`);
}

function choose(file: SlicedFile, { format, matrices, usual }: Contents, variable = usual): Stored {
  const found =
    matrices.find((it) => it.variable === variable) ??
    matrices.find(({ path }) => path === variable || path === `/${variable}`);
  if (found) return found;
  if (format === 'hdf5' && matrices.length === 0) {
    throw new Error(
      `${file.name} is an HDF5 file in a layout that cannot be read; export the matrix as .h5ad.`,
    );
  }
  const unchosen =
    format === 'hdf5' ? 'is an HDF5 file in no known layout' : 'has no one main matrix';
  const problem = variable === undefined ? unchosen : `has no matrix called ${quote(variable)}`;
  throw offer(file, `${file.name} ${problem}.`, matrices);
}

/** Names must fit the matrix. Annotations that do not are of something else, and are left out. */
function checked({ name, shape }: Lines, labels: Labels): Labels {
  [labels.rowNames, labels.columnNames].forEach((names, axis) => {
    if (!names || names.length === shape[axis]) return;
    throw cutShort(
      name,
      `it has ${plural(names.length, 'name')} for ${plural(shape[axis], axis ? 'sample' : 'feature')}`,
    );
  });
  const fitting = (all: Annotations = {}, length: number) => {
    const entries = Object.entries(all).filter(([, list]) => list.length === length);
    return entries.length ? Object.fromEntries(entries) : undefined;
  };
  return {
    ...labels,
    rowAnnotations: fitting(labels.rowAnnotations, shape[0]),
    columnAnnotations: fitting(labels.columnAnnotations, shape[1]),
  };
}

/** The matrix that the options ask for, before any of its entries or names are read. */
function find(file: SlicedFile, root: Group, options: ParseOptions) {
  const { variable } = options;
  const contents = listContents(root);
  const { format, matrices, note, usual } = contents;
  // Since Cell Ranger 3, the genomes share one matrix, and each feature names its own.
  const genome =
    format === '10x' && usual === 'matrix' && variable !== usual ? variable : undefined;
  const chosen = choose(file, contents, genome === undefined ? variable : usual);
  const others = matrices.filter((matrix) => matrix !== chosen);
  const also = others.length ? ` (it also has ${quoteSome(others.map((it) => it.variable))})` : '';
  const lines = open(file, chosen, options);
  const notes = [`variable ${chosen.variable}${also}`, note ?? [], lines.facts?.notes ?? []].flat();
  return {
    lines,
    label(read: Pick<Reading, 'matrix'>): Reading {
      const whole = { ...read, ...lines.facts, ...checked(lines, chosen.labels()), format, notes };
      return genome === undefined ? whole : keepGenome(file, whole, genome);
    },
    advise: (error: unknown) =>
      error instanceof Unstorable ? offer(file, error.message, others) : error,
  };
}

function keepGenome(file: SlicedFile, whole: Reading, genome: string): Reading {
  const genomes = whole.rowAnnotations?.genome ?? [];
  if (!genomes.includes(genome)) {
    const choices = variableChoices([...new Set(['matrix', ...genomes])].filter(Boolean));
    throw refusal(words`${file.name} has no genome called ${quote(genome)}. Use ${choices}.`);
  }
  return keepLines({ ...whole, notes: [`genome ${genome}`] }, 0, (k) => genomes[k] === genome);
}

/** A matrix of an .h5ad, 10x, loom, BIOM, MATLAB v7.3 or other HDF5 file. */
export function parseHdf5(file: SlicedFile, options: ParseOptions): Promise<Reading> {
  return withHdf5(file, (root) => {
    const { lines, label, advise } = find(file, root, options);
    try {
      return label({ matrix: collect(lines) });
    } catch (error) {
      throw advise(error);
    }
  });
}

/** Runs `use` on the same matrix's lines, and on a function that gives its named `outline`. */
export async function scanHdf5<T>(
  file: SlicedFile,
  options: ParseOptions,
  use: (lines: Lines, label: () => Reading) => Promise<T>,
): Promise<T> {
  // Settled inside, as the failures of `use` are no fault of the file's.
  const [outcome] = await withHdf5(file, (root) => {
    const { lines, label, advise } = find(file, root, options);
    const explained = <R>(action: () => R): R => {
      try {
        return action();
      } catch (error) {
        throw explain(file.name, advise(error));
      }
    };
    const read: Lines['read'] = (start, end) => explained(() => lines.read(start, end));
    return Promise.allSettled([
      use({ ...lines, read }, () => explained(() => label(outline(lines.shape)))),
    ]);
  });
  if (outcome.status === 'rejected') throw outcome.reason;
  return outcome.value;
}
