const { execFileSync } = require('node:child_process');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { listFields } = require('./surface.js');

const COUNTS = join(__dirname, '747a1fd/counts.csv');
const ARGUMENTS = {
  fit: ['--rank', '2'],
  transform: ['--model', join(__dirname, '747a1fd/command.nmf')],
  survey: ['--ranks', '2', '--restarts', '2', '--folds', '2', '--workers', '1'],
};

/** Runs a command, and lists the files, CSV columns and JSON fields that it writes. */
function listOutputs(cli, command, out) {
  const args = [cli, command, COUNTS, ...ARGUMENTS[command], '--out', out, '--json'];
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

module.exports = { listOutputs };
