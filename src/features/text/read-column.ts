import type { ParseOptions } from '../../io/options.js';
import { readTextColumn } from '../../io/text-column.js';
import type { TextRecipe } from '../recipe.js';
import type { Source } from '../types.js';
import type { TextOptions } from './count-words.js';
import { COLUMN_LAYOUT } from './layout.js';
import { countDocuments, type Documents } from './read-texts.js';

export type ColumnSettings = TextOptions & Pick<ParseOptions, (typeof COLUMN_LAYOUT)[number]>;

/** Counts the words of a table's column: each row is a document. */
export async function readColumn(
  source: Source,
  column: string,
  settings: ColumnSettings,
  recipe?: TextRecipe,
): Promise<Documents> {
  const { name } = source;
  const layout = Object.fromEntries(COLUMN_LAYOUT.map((key) => [key, settings[key]]));
  const table = await readTextColumn({ name, bytes: await source.read() }, column, layout);
  const counts = countDocuments(table.texts, name, settings, recipe);
  return {
    ...counts,
    recipe: recipe ?? { ...counts.recipe, column },
    sampleNames: table.names,
    annotations: table.annotations,
    description: `${table.description}; ${counts.description}`,
  };
}
