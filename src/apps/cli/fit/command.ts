import type { Command } from 'commander';
import { unpackAhead } from '../../../node/unpack.js';
import { withPreset } from '../../../options/presets.js';
import { RANK_OR_AUTO } from '../../../options/table.js';
import { partNames } from '../raw/parts.js';
import { addBackendFlag } from '../shared/backend.js';
import { addDiskFlags } from '../shared/disk-flags.js';
import { wordOrNumberFlag } from '../shared/flag-values.js';
import { addImageFlags } from './image-flags.js';
import { addInputFlags, FILE_HELP } from '../shared/input.js';
import { addAnalysisFlags, TABLES } from '../shared/analysis-flags.js';
import { addOutputFlags, openOutputFolder } from '../shared/output-folder.js';
import { addPrepareFlags, hasStart, sayPreset } from '../shared/prepare-flags.js';
import { addFitQueueFlag } from '../shared/queue-flag.js';
import { addSolverFlags } from '../shared/solver-flags.js';
import { addStartFlags, checkStartFlags } from './start-flags.js';
import type { FitFlags } from './flags.js';

const FILES = ['W.csv', ...TABLES, 'components.csv', 'model.nmf', 'report.html'];

const EXAMPLES = `
Examples:
  tfjs-nmf fit counts.csv --rank 5 --out results
  tfjs-nmf fit words.mtx.gz --row-names-file vocabulary.txt --rank 20
  tfjs-nmf fit faces.npy --transpose --image 64x64 --rank 40
  tfjs-nmf fit mutations.tsv --preset signatures --reference known.tsv
  tfjs-nmf fit mutations.tsv --preset signatures --init-w known.tsv --fix-w --intervals
  tfjs-nmf fit cells.h5ad --rank 10 --preset cells --batch donor

Ctrl-C stops the fit and saves the result so far.`;

export function addFitCommand(program: Command): void {
  const command = program
    .command('fit')
    .summary('factorize a file, and write the factors, a model and a report')
    .description(
      'Factorize V (features × samples) into W (features × components) and H (components × ' +
        "samples), and write them, each sample's shares, the top features, a model and a " +
        'report. Columns are samples.',
    )
    .argument('<file>', FILE_HELP)
    .option(
      '-r, --rank <count>',
      'the number of components, or auto',
      wordOrNumberFlag(RANK_OR_AUTO),
    );
  addPrepareFlags(command, 'fit');
  addOutputFlags(command, 'nmf-fit');
  addImageFlags(command);
  addInputFlags(command);
  addDiskFlags(command);
  addFitQueueFlag(command);
  addSolverFlags(command, 'factorize', { restarts: 'auto' });
  addAnalysisFlags(command, 'fit');
  addBackendFlag(command);
  addStartFlags(command);
  command.addHelpText('after', EXAMPLES).action(async (file: string, given: FitFlags) => {
    const flags = withPreset(given, ['estimator'], hasStart(given));
    checkStartFlags(flags);
    sayPreset(flags, ['estimator']);
    const { weights, initW, initH, reference, rowNamesFile, columnNamesFile } = flags;
    const inputs = [file, weights, initW, initH, reference, rowNamesFile, columnNamesFile];
    const names = [...FILES, ...(await partNames(file, flags))];
    const folder = await openOutputFolder(flags, names, [...inputs, flags.annotations]);
    await unpackAhead(file);
    const { runFit } = await import('./run.js');
    await runFit(file, flags, folder, program.version()!);
  });
}
