import { Option, type Command } from 'commander';
import { flagOf } from '../../../io/advice.js';
import { presetOptions } from '../../../options/presets.js';
import { OPTION_CHECKS, type OptionsIn } from '../../../options/select.js';
import type { Preset, Scope } from '../../../options/table.js';
import { say } from './messages.js';

export interface PrepareFlags extends OptionsIn<'prepare'> {
  consensus?: boolean;
  batch?: string;
  annotations?: string;
}

export const BATCH_FILE = 'batch-factors.csv';

const choice = (name: 'preset' | 'scale', help: string) =>
  new Option(`--${name} <name>`, help).choices(OPTION_CHECKS[name][2]!);

export function addPrepareFlags(command: Command, name: 'fit' | 'survey' | 'transform'): void {
  command.optionsGroup('Finding the true parts:');
  if (name !== 'transform') {
    command
      .addOption(choice('preset', 'the few options that suit a kind of data; your flags win'))
      .addOption(choice('scale', 'divide each feature by its spread, or weigh it by TF-IDF'))
      .option('--pure', 'move each component to the purest samples')
      .option('--no-pure', 'the opposite of --pure');
  }
  if (name === 'fit') {
    command
      .option(
        '--consensus',
        'keep the components on which several starts agree, with their stability',
      )
      .option('--no-consensus', 'the opposite of --consensus');
  }
  const saved = name === 'transform' ? " (default: the model's)" : '';
  command
    .option('--batch <column>', `correct for the batches in this sample annotation${saved}`)
    .option('--annotations <file>', 'a table of sample annotations, matched by name');
}

const asFlag = (name: string, value: unknown) =>
  typeof value === 'boolean'
    ? flagOf(name).replace('--', value ? '--' : '--no-')
    : `${flagOf(name)} ${value}`;

export const hasStart = ({ initW, initH }: { initW?: string; initH?: string }): boolean =>
  (initW ?? initH) !== undefined;

/** What a preset stands for, and which of that the `flags` have changed. */
export function describePreset(preset: Preset, flags: object, scopes: Scope[]): string {
  const usual = presetOptions(preset, scopes);
  const words = Object.keys(presetOptions(preset, scopes, hasStart(flags))).map((name) => {
    const value = Reflect.get(usual, name);
    const own = Reflect.get(flags, name) ?? value;
    return asFlag(name, own) + (own === value ? '' : ` (in place of ${asFlag(name, value)})`);
  });
  return `${preset}: ${words.join(' ')}`;
}

export function sayPreset(flags: PrepareFlags, scopes: Scope[]): void {
  if (flags.preset) say(`Preset ${describePreset(flags.preset, flags, scopes)}`);
}
