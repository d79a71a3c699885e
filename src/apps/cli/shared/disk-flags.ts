import { InvalidArgumentError, Option, type Command } from 'commander';

export interface DiskFlags {
  /** In bytes. */
  memory?: number;
  blocks?: string;
}

function parseBytes(text: string): number {
  const [, count, prefix, binary] = /^(\d+\.?\d*|\.\d+) *([kmgt])(i?)b?$/i.exec(text.trim()) ?? [];
  if (!(Number(count) > 0)) throw new InvalidArgumentError('It must be like 500MB or 4GB.');
  return Number(count) * (binary ? 1024 : 1000) ** ('kmgt'.indexOf(prefix.toLowerCase()) + 1);
}

export function addDiskFlags(command: Command): void {
  const options = [
    new Option(
      '--memory <size>',
      'work from disk if the data would need more than this (default: 1.5GB, or half of what is free)',
    ).argParser(parseBytes),
    new Option('--blocks <folder>', 'work from disk, and keep the prepared blocks here for reuse'),
  ];
  for (const option of options) command.addOption(option.helpGroup('Large data:'));
}
