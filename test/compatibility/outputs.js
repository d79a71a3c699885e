const { execFileSync } = require('node:child_process');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathOf } = require('./releases.js');
const { listFields } = require('./surface.js');

const COUNTS = pathOf('747a1fd/counts.csv');
const later = (name) => pathOf('99507dc', name);

/** The runs whose outputs are frozen. A release's list has those that it could make. */
const RUNS = {
  fit: ['fit', COUNTS, '--rank', '2'],
  transform: ['transform', COUNTS, '--model', pathOf('747a1fd/command.nmf')],
  survey: ['survey', COUNTS, '--ranks', '2', '--restarts', '2', '--folds', '2', '--workers', '1'],
  'fit with a reference, a filter and a warning': [
    ...['fit', COUNTS, '--rank', '2', '--reference', later('raw/known.csv')],
    ...['--min-cosine', '1', '--most-variable', '5', '--max-iterations', '2'],
  ],
  'fit of a sound': ['fit', later('raw/tone.wav'), '--rank', '2', '--frame-size', '16'],
};

/** Makes a run, and lists the files, CSV columns and JSON fields that it writes. */
function listOutputs(cli, run, out) {
  const args = [cli, ...RUNS[run], '--out', out, '--json'];
  const env = { ...process.env, TFJS_NMF_QUEUE: undefined };
  const printed = execFileSync(process.execPath, args, { env, stdio: 'pipe' });
  const describe = (name) => {
    const read = () => readFileSync(join(out, name), 'utf8');
    if (name.endsWith('.json')) return listFields(JSON.parse(read()), name);
    if (!name.endsWith('.csv') || name.endsWith('consensus.csv')) return [name];
    const [headings] = read().trim().split(/\r?\n/);
    return headings.split(',').map((heading, k) => `${name} column ${k} is ${heading}`);
  };
  const files = readdirSync(out, { recursive: true });
  return [...listFields(JSON.parse(printed), 'stdout'), ...files.flatMap(describe)];
}

module.exports = { listOutputs, RUNS };
