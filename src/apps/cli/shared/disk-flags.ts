import { InvalidArgumentError, type Command } from 'commander';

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
  command
    .optionsGroup('Large data:')
    .option(
      '--memory <size>',
      'work from disk if the data would need more than this (default: 1.5GB, or half of what is free)',
      parseBytes,
    )
    .option('--blocks <folder>', 'work from disk, and keep the prepared blocks here for reuse');
}
