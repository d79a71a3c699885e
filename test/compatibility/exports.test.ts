import { ROOT } from '../support/processes.js';
import { frozen } from './releases.js';
import { listExports, lost } from './surface.js';

const current = listExports(ROOT);

describe.each<any>(frozen('exports.json'))('since %s', (_, facts) => {
  const entries = Object.keys(facts);

  test.each(entries)('%s keeps its names, members, options and fields', (entry) => {
    expect(lost(facts[entry], current[entry])).toEqual([]);
  });

  test.each(entries)('%s requires no option that it did not', (entry) => {
    const required = current[entry].filter((fact) => /^\w+Options\.\w+$/.test(fact));
    const known = required.filter((fact) => facts[entry].includes(`type ${fact.split('.')[0]}`));
    expect(lost(known, facts[entry])).toEqual([]);
  });

  test('the package still offers each entry, the browser files and the command', () => {
    const { exports, bin } = require('../../package.json');
    const paths = entries.map((entry) => entry.replace('tfjs-nmf', '.'));
    expect(lost([...paths, './browser/*', './package.json'], Object.keys(exports))).toEqual([]);
    expect(bin).toHaveProperty('tfjs-nmf');
  });
});
