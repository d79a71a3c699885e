import { dataPath, describeWithData } from '../../support/environment.js';
import { useStudio } from './support.js';
import { describeInChromium } from '../../support/browser.js';

describeWithData('real data', () => {
  describeInChromium('in the studio', () => {
    const studio = useStudio();

    test('a table in a .txt file, beside its licence', async () => {
      await studio.choose(dataPath('breast21'), '#folder');
      expect(await studio.text('#description')).toMatch(/^96×21 table.*other file: LICENSE.txt/);
    });

    test('a 10x folder, where the B cells get a part', async () => {
      await studio.choose(dataPath('pbmc'), '#folder');
      expect(await studio.text('#description')).toMatch(/^33694×2170 10x matrix, sparse/);
      const hasBoth = (genes) => genes.includes('CD79A') && genes.includes('MS4A1');
      expect((await studio.terms()).some(hasBoth)).toBe(true);
    });
  });
});
