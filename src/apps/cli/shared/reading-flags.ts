// The readers' options as flags, for the data and for the files that go with it.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InvalidArgumentError, Option } from 'commander';
import { flagOf, partsOf, refusal, shellWord, type Settings } from '../../../io/advice.js';
import { READ_OPTIONS, type OptionKey, type OptionSpec } from '../../../io/options.js';
import type { ReadOptions } from '../../../node/read-host-matrix.js';
import { wholeNumber } from '../../../util/option-checks.js';
import { numberFlag, pick } from './flag-values.js';

/** Options by the full path of the file that they are for. */
type ByFile = Record<string, ReadOptions>;

export interface ReadingFlags extends ReadOptions {
  fileFlag?: ByFile;
}

/** A list's flag may be repeated. */
function parseValue({ kind }: OptionSpec, text: string, earlier?: unknown) {
  if (kind === 'list') return [earlier ?? [], text.split(',').map((it) => it.trim())].flat();
  return kind === 'integer' ? numberFlag(wholeNumber(0))(text) : text;
}

function parseFileFlag(text: string, earlier: ByFile = {}): ByFile {
  const [, path, no, name, value] = /^(.+?):(?:--)?(no-)?([a-z-]+)(?:=([^]*))?$/.exec(text) ?? [];
  const spec = READ_OPTIONS.find(({ flag }) => flag === `--${name}`);
  if (!spec || !spec.value !== (value === undefined) || (no && spec.kind !== 'boolean')) {
    throw new InvalidArgumentError('It must be like W.csv:no-header or W.csv:skip-rows=2.');
  }
  if (!existsSync(path)) throw new InvalidArgumentError(`There is no file ${path}.`);
  const own = earlier[resolve(path)] ?? {};
  const parsed = spec.value ? parseValue(spec, value, own[spec.key]) : !no;
  return { ...earlier, [resolve(path)]: { ...own, [spec.key]: parsed } };
}

export function readingFlags(): Option[] {
  const options = READ_OPTIONS.flatMap((spec) => {
    const { flag, kind, value, help } = spec;
    if (value) {
      return new Option(`${flag} <${value}>`, help).argParser((text, earlier) =>
        parseValue(spec, text, earlier),
      );
    }
    const opposite = new Option(flag.replace('--', '--no-'), `the opposite of ${flag}`);
    return [new Option(flag, help), kind === 'boolean' ? opposite : []].flat();
  });
  const help = 'one of these flags for a file that goes with the data, as in W.csv:skip-rows=2';
  return [...options, new Option('--file-flag <file:flag>', help).argParser(parseFileFlag)];
}

export function readOptions(flags: ReadOptions): ReadOptions {
  return pick(
    flags,
    READ_OPTIONS.map(({ key }) => key),
  );
}

function asFileFlags(path: string, settings: Settings): string {
  const flags = Object.entries(settings).map(([key, value]) => {
    const takesValue = READ_OPTIONS.find((spec) => spec.key === key)?.value;
    const flag = `${value === false ? 'no-' : ''}${flagOf(key).slice(2)}`;
    return `--file-flag ${shellWord(`${path}:${flag}${takesValue ? `=${value ?? '…'}` : ''}`)}`;
  });
  return flags.join(' ');
}

/**
 * Reads a file that goes with the data. It gets the data's flags only when it asks for them, since
 * `--no-header` for the data must not spoil the W.csv of an earlier fit. Advice names the file.
 */
export async function readWithDataFlags<Result>(
  path: string,
  given: ReadOptions,
  dataFlags: ReadingFlags,
  read: (options: ReadOptions) => Promise<Result>,
): Promise<Result> {
  const attempt = async (options: ReadOptions): Promise<Result> => {
    try {
      return await read(options);
    } catch (error) {
      const asked = partsOf(error).flatMap((part) =>
        typeof part === 'string' ? [] : Object.keys(part),
      );
      const unanswered = (asked as OptionKey[]).filter((key) => !(key in options));
      const answers = pick(dataFlags, unanswered);
      if (Object.keys(answers).length === 0) throw error;
      // If the data's flags do not suit this file, its own question is the one to show.
      return attempt({ ...options, ...answers }).catch(() => Promise.reject(error));
    }
  };
  return attempt({ ...given, ...dataFlags.fileFlag?.[resolve(path)] }).catch((error) => {
    const parts = partsOf(error);
    if (parts.length === 1) throw error;
    throw refusal(parts.map((part) => (typeof part === 'string' ? part : asFileFlags(path, part))));
  });
}
