import { checkRecipe, featureCount, type Recipe } from '../features/recipe.js';
import { checkEntries } from '../matrix/measure.js';
import type { DenseMatrix } from '../matrix/types.js';
import { checksWhere, isDefault, rowsWhere } from '../options/select.js';
import { FILTER_CHECKS } from '../options/table.js';
import { show } from '../util/show.js';
import { checkDenseShape, checkLimit, LIMITS } from '../matrix/limits.js';
import * as is from '../util/option-checks.js';
import { checkOptions, isObject, type Check } from '../util/option-checks.js';
import { MATRICES } from './preparation.js';
import type { SavedModel } from './types.js';

const costs = is.listOf(Number.isFinite, 'a list of finite numbers');

export const names = is.listOf((item) => typeof item === 'string', 'a list of strings');

const SAVED_CHECKS = checksWhere((row) => row.saved);

const MODEL_CHECKS: Record<keyof SavedModel, Check> = {
  dictionary: is.record,
  featureNames: names,
  componentNames: names,
  recipe: is.record,
  preparation: is.record,
  options: is.record,
  history: costs,
  stability: costs,
  stopReason: is.oneOf('converged', 'maxIterations', 'aborted'),
  metadata: is.record,
  state: [
    (value) =>
      isObject(value) &&
      typeof value.kind === 'string' &&
      isObject(value.matrices) &&
      isObject(value.values) &&
      Object.values(value.values).every(Number.isFinite) &&
      costs[0](value.history ?? []),
    '{ kind, values, matrices }',
  ],
};

/** The known parts of `model`. Writer and reader both check them, so what is saved will load. */
export function checkedModel(given: SavedModel): SavedModel {
  const model = pick(given, MODEL_CHECKS);
  checkOptions(model, MODEL_CHECKS, ['dictionary', 'options', 'history']);
  const options = pick(model.options, SAVED_CHECKS);
  if (isObject(options.init)) delete options.init;
  checkOptions(options, SAVED_CHECKS);
  // What version 1 takes for granted stays unsaid.
  for (const [name, row] of rowsWhere(({ saved = 0 }) => saved > 1)) {
    if ('default' in row && isDefault(name, options)) Reflect.deleteProperty(options, name);
  }
  checkOptions(options.filter ?? {}, FILTER_CHECKS);

  checkMatrix('dictionary', model.dictionary);
  for (const entry of Object.entries(model.state?.matrices ?? {})) checkMatrix(...entry);
  const [features, rank] = model.dictionary.shape;
  checkLimit('dictionary', rank, 'components', LIMITS.rank);
  checkCount('featureNames', model.featureNames, features, 'features');
  checkCount('componentNames', model.componentNames, rank, 'components');
  if (model.stability && model.stability.length !== rank) {
    throw new RangeError(`stability must have one number for each of ${rank} components.`);
  }
  checkRecipeFits(model.recipe, features);
  checkPreparation(model, features);
  const stray = options.fixedComponents?.find((component) => component >= rank);
  if (stray !== undefined) {
    throw new RangeError(`fixedComponents lists ${stray}; components run from 0 to ${rank - 1}.`);
  }
  return { ...model, options };
}

export function checkCount(
  name: string,
  list: readonly string[] | undefined,
  count: number,
  unit: string,
): void {
  if (list && list.length !== count) {
    throw new RangeError(`${name} has ${list.length} names for ${count} ${unit}.`);
  }
}

export function checkRecipeFits(recipe: Recipe | undefined, features?: number): void {
  if (!recipe) return;
  checkRecipe(recipe);
  if (features !== undefined && featureCount(recipe) !== features) {
    throw new RangeError(`The recipe makes ${featureCount(recipe)} features, not ${features}.`);
  }
}

function checkPreparation({ preparation = {}, options }: SavedModel, features: number): void {
  checkOptions(preparation, {
    ...{ scales: is.record, batchFactors: is.record, batchClusters: is.record },
    ...{ batchNames: names, batchColumn: is.anyString },
  });
  const widths = {
    scales: isDefault('scale', options) ? 0 : 1,
    batchFactors: preparation.batchNames?.length ?? 0,
    batchClusters: preparation.batchClusters?.shape?.[1] ?? 0,
  };
  for (const name of MATRICES) {
    const matrix = preparation[name];
    if (matrix) checkMatrix(name, matrix);
    const [shape, wanted] = [matrix?.shape ?? [features, 0], [features, widths[name]]];
    if (shape.join() === wanted.join()) continue;
    throw new RangeError(`${name} is ${shape.join('×')}, and must be ${wanted.join('×')}.`);
  }
}

function checkMatrix(name: string, matrix: DenseMatrix): void {
  if (!ArrayBuffer.isView(matrix?.values)) {
    throw new TypeError(`${name} must be { shape, values }; got ${show(matrix)}.`);
  }
  const { shape, values } = matrix;
  checkDenseShape(name, shape);
  if (values.length !== shape[0] * shape[1]) {
    throw new RangeError(`${name} has shape ${shape.join('×')} but ${values.length} values.`);
  }
  checkEntries(name, matrix);
}

function pick<T extends object>(source: T, keys: object): T {
  const known = ([key, value]: [string, unknown]) =>
    Object.hasOwn(keys, key) && value !== undefined;
  return Object.fromEntries(Object.entries(source).filter(known)) as T;
}
