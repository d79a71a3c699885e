import { CLI, workspace } from '../support/processes.js';
import { listOutputs, RUNS } from './outputs.js';
import { frozen } from './releases.js';
import { lost } from './surface.js';

const { path } = workspace();

test.each(Object.keys(RUNS))('%s writes the files, columns and fields that it did', (run) => {
  const facts = frozen('outputs.json').flatMap(([, outputs]) => outputs[run] ?? []);
  expect(facts).not.toEqual([]);
  expect(lost(facts, listOutputs(CLI, run, path(run)))).toEqual([]);
});
