import { readText } from '../../io/text.js';
import type { SparseMatrix } from '../../matrix/sparse.js';
import { readEach } from '../read-each.js';
import type { Split, TextRecipe } from '../recipe.js';
import { foldersOf } from '../shared.js';
import type { Features, Source } from '../types.js';
import { countWords, type TextOptions } from './count-words.js';

interface Passage {
  name: string;
  text: string;
}

export interface TextSettings extends TextOptions {
  split?: Split;
  encoding?: string;
}

export interface Documents extends Features<TextRecipe, SparseMatrix> {
  /** How each begins. */
  excerpts: string[];
}

const EXCERPT = 160;
/** With fewer documents than this, the files are split further. */
const ENOUGH = 8;
const BREAKS = { paragraph: /\n\s*\n/, line: /\n/ };

/** Counts the words of text files. `title` is what errors call them all. */
export async function readTexts(
  sources: readonly Source[],
  title: string,
  settings: TextSettings,
  recipe?: TextRecipe,
): Promise<Documents> {
  const texts: Passage[] = [];
  const notes = new Set<string>();
  const failures = await readEach(
    sources,
    sources.length / 10,
    (file) => readText(file, settings.encoding),
    (read, name) => {
      read.notes.forEach((note) => notes.add(note));
      texts.push({ name, text: read.text });
    },
  );
  const split =
    settings.split ??
    (recipe && (recipe.split ?? 'file')) ??
    (['file', 'paragraph'] as const).find((unit) => cut(texts, unit).length >= ENOUGH) ??
    'line';
  const passages = cut(texts, split);
  const documents = passages.map(({ text }) => text);
  const names = passages.map(({ name }) => name);
  const counts = countDocuments(documents, title, settings, recipe);
  const said = [counts.description, `each ${split} is a document`, ...notes, ...failures];
  return {
    ...counts,
    recipe: recipe ?? { ...counts.recipe, split },
    sampleNames: names,
    annotations: foldersOf(names),
    description: said.join('; '),
  };
}

export function countDocuments(
  texts: string[],
  title: string,
  { maxWords, keepCommonWords }: TextOptions,
  recipe?: TextRecipe,
): Documents {
  const counts = countWords(texts, recipe ?? { maxWords, keepCommonWords }, title);
  if (counts.matrix.nnz === 0) throw new Error(`${title} has none of the model's words.`);
  return { ...counts, excerpts: texts.map((text) => text.trim().slice(0, EXCERPT)) };
}

function cut(texts: Passage[], unit: Split): Passage[] {
  if (unit === 'file') return texts;
  return texts.flatMap(({ name, text }) =>
    (unit === 'line' ? text : text.trim())
      .split(BREAKS[unit])
      .map((piece, k) => ({ name: `${name}, ${unit} ${k + 1}`, text: piece }))
      .filter(({ text }) => text.trim()),
  );
}
