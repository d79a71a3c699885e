import type { Annotations } from '../io/types.js';
import type { DenseMatrix } from '../matrix/types.js';
import { checkOptions, isObject, type Check } from '../util/option-checks.js';
import { show } from '../util/show.js';
import { checkRecipe, type Recipe } from './recipe.js';
import type { Factor } from './types.js';

/** Checks an argument that is either options or a recipe of this kind, and tells them apart. */
export function optionsOrRecipe<Options extends object, Kind extends Recipe['kind']>(
  given: Options | Recipe,
  kind: Kind,
  checks: Record<keyof Options, Check>,
): { options: Partial<Options>; recipe?: Extract<Recipe, { kind: Kind }> } {
  if (isObject(given) && 'kind' in given) {
    checkRecipe(given, kind);
    return { options: {}, recipe: given };
  }
  checkOptions(given, checks);
  return { options: given as Options };
}

/** Tensors are known by their looks, so that this entry loads no TF.js. */
export async function readFactor(name: string, factor: Factor): Promise<DenseMatrix> {
  if (factor?.shape?.length !== 2) {
    throw new TypeError(`${name} must be a 2D tensor or { shape, values }; got ${show(factor)}.`);
  }
  if ('values' in factor) return factor;
  const [rows, columns] = factor.shape;
  return { shape: [rows, columns], values: Float32Array.from(await factor.data()) };
}

/** "a.txt, b.txt, c.txt and 2 more" */
export function listNames(names: readonly string[]): string {
  return names.slice(0, 3).join(', ') + (names.length > 3 ? ` and ${names.length - 3} more` : '');
}

/** Collections are often sorted into a folder for each class, which is worth knowing of a sample. */
export function foldersOf(names: readonly string[]): Annotations | undefined {
  const folder = names.map((name) => name.slice(0, Math.max(0, name.lastIndexOf('/'))));
  return new Set(folder).size > 1 ? { folder } : undefined;
}
