import { join } from 'node:path';
import { FIXTURES, unpacked } from '../../io/support.js';
import { describeInChromium } from '../../support/browser.js';
import { file, useStudio } from './support.js';

describeInChromium('the studio’s readers', () => {
  const studio = useStudio();

  test.each([
    [file('c.h5ad', Buffer.from(unpacked('current.h5ad').bytes)), 'layer: lzf', /^4×6 AnnData/],
    [join(FIXTURES, 'book.xlsx'), 'layer: counts', /^4×6 Excel sheet/],
    [join(FIXTURES, 'long.parquet'), 'Column of features: gene', /^4×5 Parquet table, sparse/],
    [
      file('t.csv', 'g,Length,a,b\nx,90,1,2\ny,70,3,5'),
      'Leave out the columns: Length',
      /^2×2 table/,
    ],
  ])('%#: a button follows the advice', async (input, advice, description) => {
    await studio.choose(input);
    await studio.click(`#read-error button:has-text("${advice}")`);
    expect(await studio.text('#read-error')).toBe('');
    expect(await studio.text('#description')).toMatch(description);
  });
});
