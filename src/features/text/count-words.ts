import { plural } from '../../io/messages.js';
import { SparseMatrix } from '../../matrix/sparse.js';
import { trueOrFalse, wholeNumber } from '../../util/option-checks.js';
import { show } from '../../util/show.js';
import { type Recipe, type TextRecipe } from '../recipe.js';
import { optionsOrRecipe } from '../shared.js';
import type { Features } from '../types.js';
import { EDITION, EDITIONS, STOP_WORDS } from './words.js';

export interface TextOptions {
  /** The most words to keep: those that are in most documents. Default 20,000. */
  maxWords?: number;
  /** Keeps common English words, and words that are in nearly every document. */
  keepCommonWords?: boolean;
}

export const TEXT_CHECKS = { maxWords: wholeNumber(2), keepCommonWords: trueOrFalse };

type Bag = Map<string, number>;

/**
 * Words × documents. With options, the vocabulary is learned from the documents; with a recipe it
 * is the recipe's, and other words are passed over. Errors call the documents by `name`.
 */
export function countWords(
  documents: readonly string[],
  how: TextOptions | Recipe = {},
  name = 'The documents',
): Features<TextRecipe, SparseMatrix> & { featureNames: string[] } {
  const given = optionsOrRecipe(how, 'text', TEXT_CHECKS);
  if (!Array.isArray(documents)) {
    throw new TypeError(`${name} must be a list of strings; got ${show(documents)}.`);
  }
  const wordsOf = EDITIONS[given.recipe ? (given.recipe.edition ?? 1) : EDITION];
  const bags = Array.from(documents, (text, index) => bagOf(text, index, wordsOf));
  const recipe = given.recipe ?? {
    kind: 'text',
    words: vocabularyOf(bags, given.options, name),
    edition: EDITION,
  };
  if (bags.length === 0) throw new RangeError(`${name}: there is no document to count.`);

  const rowOf = new Map(recipe.words.map((word, row) => [word, row]));
  const [rows, columns, values]: number[][] = [[], [], []];
  bags.forEach((bag, column) => {
    for (const [word, count] of bag) {
      if (!rowOf.has(word)) continue;
      rows.push(rowOf.get(word)!);
      columns.push(column);
      values.push(count);
    }
  });
  const shape = [rowOf.size, bags.length] as const;
  const empty = bags.length - new Set(columns).size;
  return {
    matrix: SparseMatrix.fromTriplets({ shape, rows, columns, values }),
    recipe,
    featureNames: [...recipe.words],
    description:
      `${plural(shape[1], 'document')}, ${plural(shape[0], 'distinct word')}` +
      (empty > 0 ? ` (none of them in ${plural(empty, 'document')})` : ''),
  };
}

function bagOf(text: string, index: number, wordsOf: (text: string) => string[]): Bag {
  if (typeof text !== 'string') {
    throw new TypeError(`Document ${index} must be a string; got ${show(text)}.`);
  }
  const bag: Bag = new Map();
  for (const word of wordsOf(text)) bag.set(word, (bag.get(word) ?? 0) + 1);
  return bag;
}

/** A word counts if it is in two documents and, by default, not too common. */
function vocabularyOf(bags: Bag[], options: TextOptions, name: string): string[] {
  const { keepCommonWords, maxWords = 20_000 } = options;
  const spread: Bag = new Map();
  for (const bag of bags) {
    for (const word of bag.keys()) spread.set(word, (spread.get(word) ?? 0) + 1);
  }
  // In any language, a word that is in nearly all of many documents is no topic's.
  const most = Math.max(0.8 * bags.length, 10);
  const words = [...spread]
    .filter(([word, n]) => n >= 2 && (keepCommonWords || (n <= most && !STOP_WORDS.has(word))))
    .sort((a, b) => b[1] - a[1])
    .slice(0, maxWords)
    .map(([word]) => word);
  if (words.length >= 2) return words;
  throw new Error(
    `${name}: too little text to find topics in. That takes several documents with uncommon ` +
      `words in common; here ${bags.length === 1 ? 'is' : 'are'} ${plural(bags.length, 'document')}.`,
  );
}
