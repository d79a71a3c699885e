// LDA-C and svmlight: a line for each document, with a word:count pair for each of its words.
import { isStorable } from '../../matrix/entries.js';
import { SparseMatrix } from '../../matrix/sparse.js';
import { buildSparse } from '../build.js';
import { lineError, plural, quote, unstorable } from '../messages.js';
import type { ParseOptions } from '../options.js';
import { readText } from '../text.js';
import type { MatrixFile, Reading } from '../types.js';

const PAIR = /^(\d+):([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|nan)$/i;

const itemsOf = (line: string) => line.split('#')[0].match(/\S+/g);

/** Whether most lines of `start` have pairs. One line of them may be a header of clock times. */
export function hasPairs(start: string): boolean {
  const lines = start.split(/[\r\n]+/).map((line) => itemsOf(line) ?? []);
  // A label alone is an empty document, and `start` may end inside a pair.
  const telling = lines.filter(
    (items) => items.length > 1 || (items[0] && Number.isNaN(+items[0])),
  );
  const arePairs = (items: string[]) =>
    (PAIR.test(items[0]) || /^[-+\d.,e]+$/.test(items[0])) &&
    items.slice(Number(items.length > 1), 3).some((it) => PAIR.test(it)) &&
    items.slice(1, -1).every((it) => PAIR.test(it) || it.startsWith('qid:'));
  return telling.filter(arePairs).length > telling.length / 2;
}

export function parsePairs(file: MatrixFile, { encoding }: ParseOptions): Reading {
  const { name } = file;
  const { text, notes } = readText(file, encoding);
  const indices: number[] = [];
  const values: number[] = [];
  const pointers = [0];
  const labels: string[] = [];
  const miscounted: number[] = [];
  let [least, most] = [Infinity, 0];
  text.split('\n').forEach((whole, k) => {
    const items = itemsOf(whole);
    if (!items) return;
    const label = items[0].includes(':') ? '' : items.shift()!;
    if (items[0]?.startsWith('qid:')) items.shift();
    for (const item of items) {
      const pair = PAIR.exec(item);
      if (!pair) throw lineError(name, k + 1, `expected index:value, not ${quote(item)}.`);
      const [index, value] = [Number(pair[1]), Number(pair[2])];
      if (!isStorable(value)) throw lineError(name, k + 1, unstorable(value, pair[2]));
      [least, most] = [Math.min(least, index), Math.max(most, index)];
      indices.push(index);
      values.push(value);
    }
    if (label !== String(items.length)) miscounted.push(k + 1);
    labels.push(label);
    pointers.push(indices.length);
  });

  // LDA-C begins each line with its number of pairs, where svmlight has a label.
  const counted = miscounted.length === 0 || miscounted.length < 0.1 * labels.length;
  const isLdaC = /\.lda-?c(\.gz)?$/i.test(name) || (counted && !/svm\w*(\.gz)?$/i.test(name));
  if (isLdaC && miscounted.length > 0) {
    const problem = 'an LDA-C line begins with its number of pairs, and this one does not.';
    throw lineError(name, miscounted[0], `${problem} The file may be cut short.`);
  }
  const base = isLdaC || least === 0 ? 0 : 1;
  const matrix = buildSparse(name, () =>
    SparseMatrix.fromCSC({
      shape: [most + 1 - base, labels.length],
      pointers,
      indices: indices.map((index) => index - base),
      values,
    }),
  );
  notes.push(`a column for each of ${plural(labels.length, 'line')}`, `indices count from ${base}`);
  const reading = { matrix, notes, openEnded: true };
  if (isLdaC) return { ...reading, format: 'lda-c' };
  return { ...reading, format: 'svmlight', columnAnnotations: { label: labels } };
}
