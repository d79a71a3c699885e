import { Command } from 'commander';
import { addDoctorCommand } from './doctor/command.js';
import { addFitCommand } from './fit/command.js';
import { addStudioCommand } from './studio/command.js';
import { addSurveyCommand } from './survey/command.js';
import { addTransformCommand } from './transform/command.js';
import { addWorkerCommand } from './worker/command.js';

/**
 * Commands made with `program.command()` inherit these settings. They throw to fail, and import
 * TensorFlow.js only inside their actions, so that help is quick.
 */
export function createProgram(version: string): Command {
  const program = new Command('tfjs-nmf')
    .description('Non-negative matrix factorization, V ≈ WH, under KL, Frobenius and other losses.')
    .version(version)
    .showHelpAfterError('Add --help for usage.')
    .exitOverride();
  addFitCommand(program);
  addTransformCommand(program);
  addSurveyCommand(program);
  addWorkerCommand(program);
  addStudioCommand(program);
  addDoctorCommand(program);
  return program;
}
