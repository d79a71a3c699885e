import { ROOT } from '../support/processes.js';
import { listExports, lost } from './surface.js';

const frozen: Record<string, string[]> = require('./747a1fd/exports.json');
const current = listExports(ROOT);

test.each(Object.keys(frozen))('%s keeps its names, members, options and fields', (entry) => {
  expect(lost(frozen[entry], current[entry])).toEqual([]);
});

test.each(Object.keys(frozen))('%s requires no option that it did not', (entry) => {
  const required = current[entry].filter((fact) => /^\w+Options\.\w+$/.test(fact));
  const known = required.filter((fact) => frozen[entry].includes(`type ${fact.split('.')[0]}`));
  expect(lost(known, frozen[entry])).toEqual([]);
});

test('the package still offers each entry, the browser files and the command', () => {
  const { exports, bin } = require('../../package.json');
  const paths = ['.', './node', './io', './worker', './browser/*', './package.json'];
  expect(lost(paths, Object.keys(exports))).toEqual([]);
  expect(bin).toHaveProperty('tfjs-nmf');
});
