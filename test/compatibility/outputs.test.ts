import { CLI, workspace } from '../support/processes.js';
import { listOutputs } from './outputs.js';
import { lost } from './surface.js';

const frozen: Record<string, string[]> = require('./747a1fd/outputs.json');
const { path } = workspace();

test.each(Object.keys(frozen))('%s writes the files, columns and fields that it did', (command) => {
  expect(lost(frozen[command], listOutputs(CLI, command, path(command)))).toEqual([]);
});
