import type { ParseOptions } from '../options.js';
import type { Grid, Source } from '../table/records.js';

/** A typed cell as a text file would have it. */
export function spellCell(value: unknown, decimal = '.'): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'number') return String(value).replace('.', decimal);
  if (typeof value === 'boolean') return String(Number(value));
  if (value instanceof Date) return (value.toJSON() ?? '').replace('T00:00:00.000Z', '');
  return typeof value === 'object' ? '[nested]' : String(value);
}

export function gridSource(name: string, grid: Grid, { skipRows = 0 }: ParseOptions): Source {
  return { name, grid, text: '', delimiter: '\t', firstLine: skipRows + 1 };
}
