import { Option, type Command } from 'commander';
import { join } from 'node:path';
import { ABSENT } from '../../../analysis/align.js';
import { statOf } from '../../../node/paths.js';
import { unpackAhead } from '../../../node/unpack.js';
import { PENALTY_OPTIONS } from '../../../objective/penalties/index.js';
import { partNames } from '../raw/parts.js';
import { addBackendFlag } from '../shared/backend.js';
import { addDiskFlags } from '../shared/disk-flags.js';
import { addInputFlags, FILE_HELP } from '../shared/input.js';
import { addAnalysisFlags, TABLES } from '../shared/analysis-flags.js';
import { addOutputFlags, openOutputFolder } from '../shared/output-folder.js';
import { addPrepareFlags } from '../shared/prepare-flags.js';
import { addSolverFlags } from '../shared/solver-flags.js';
import type { TransformFlags } from './flags.js';

const NOTES = `
Examples:
  tfjs-nmf transform new.csv --model results --out new-results
  tfjs-nmf transform posts.csv --model topics/model.nmf --absent zero`;

export function addTransformCommand(program: Command): void {
  const command = program
    .command('transform')
    .summary("find the codes of new samples under a model's components")
    .description(
      "Find the codes of new samples under a saved model's W, and write them and their shares. " +
        'Columns are samples. Features are matched by name if both the file and the model have names.',
    )
    .argument('<file>', FILE_HELP)
    .requiredOption('-m, --model <path>', 'a saved model, or the folder that fit wrote')
    .addOption(
      new Option(
        '--absent <policy>',
        "the model's features that the file lacks: stop, leave them out, or read them as 0",
      )
        .choices(ABSENT)
        .default('error'),
    )
    .option('--by-position', 'match features by their order, whatever their names');
  addPrepareFlags(command, 'transform');
  addOutputFlags(command, 'nmf-transform');
  addInputFlags(command);
  addDiskFlags(command);
  addSolverFlags(command, 'transform', {
    ...Object.fromEntries(PENALTY_OPTIONS.map(({ option }) => [option, "the model's"])),
    logH: "the model's",
    maxIterations: "the model's, or 200",
    tolerance: "the model's, or 1e-6",
  });
  addAnalysisFlags(command, 'transform');
  addBackendFlag(command);
  command.addHelpText('after', NOTES).action(async (file: string, flags: TransformFlags) => {
    const isFolder = (await statOf(flags.model))?.isDirectory();
    const model = isFolder ? join(flags.model, 'model.nmf') : flags.model;
    const names = [...TABLES, ...(await partNames(file, flags))];
    const inputs = [file, model, flags.weights, flags.rowNamesFile, flags.columnNamesFile];
    const folder = await openOutputFolder(flags, names, [...inputs, flags.annotations]);
    await unpackAhead(file);
    const { runTransform } = await import('./run.js');
    await runTransform(file, { ...flags, model }, folder);
  });
}
