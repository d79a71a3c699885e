import { decodeModel } from '../model/format.js';
import type { Recipe } from './recipe.js';

/** The recipe in a model's file, for a page that loads no estimator. */
export function recipeOf(model: Uint8Array | ArrayBuffer): Recipe {
  const { recipe } = decodeModel(model);
  if (!recipe) throw new Error('The model has no recipe: it was fitted to a matrix.');
  return recipe;
}
