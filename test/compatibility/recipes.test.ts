import * as features from '../../src/features/index.js';
import { relativeError } from '../support/problems.js';
import { workspace } from '../support/processes.js';
import { frozen, pathOf, plain, prepare, read, readNumbers } from './releases.js';

const { cli, path } = workspace();

describe.each<any>(frozen('recipes.json'))('saved by %s', (release, recipes) => {
  describe.each(Object.keys(recipes))('%s', (name) => {
    const { recipe, input, matrix, H } = recipes[name];

    test('makes the same features of new data', async () => {
      const saved = features.recipeOf(read(release, name));
      expect(saved).toEqual(recipe);
      const made = plain((await prepare(features, saved, pathOf(release, input))).matrix);
      const { values, ...layout } = matrix;
      expect(made).toMatchObject(layout);
      expect(relativeError(made.values, values)).toBeLessThan(1e-6);
    });

    test('gives the same codes on the command line', async () => {
      const out = path(`${release}-${name}`);
      const args = [pathOf(release, input), '--model', pathOf(release, name), '--out', out];
      expect(await cli(['transform', ...args]).ended).toMatchObject({ code: 0 });
      expect(relativeError(readNumbers(`${out}/H.csv`), H)).toBeLessThan(1e-3);
    });
  });
});
