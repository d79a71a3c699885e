// Row names that are spread over several columns.
import { areDistinct } from './labels.js';

/** C>A in the context ACG, named as COSMIC names it: A[C>A]G. */
function mutationName(change: string, context: string): string | undefined {
  const side = (context.length - 1) / 2;
  if (!/^[ACGT]>[ACGT]$/.test(change) || !/^[ACGT]{3,}$/.test(context)) return undefined;
  if (context[side] !== change[0]) return undefined;
  return `${context.slice(0, side)}[${change}]${context.slice(side + 1)}`;
}

export function areMutations(a: string[], b: string[]): boolean {
  const named = a.filter((cell, k) => mutationName(cell, b[k]) ?? mutationName(b[k], cell));
  return named.length > a.length / 2;
}

export function joinNames(columns: string[][]): string[] {
  return columns[0].map((_, k) => {
    const cells = columns.map((column) => column[k]).filter(Boolean);
    const [a, b] = cells;
    return (cells.length === 2 && (mutationName(a, b) ?? mutationName(b, a))) || cells.join('_');
  });
}

/** How many of `columns`, from the first, it takes to tell the rows apart; 1 if all cannot. */
export function countNameColumns(columns: string[][]): number {
  if (columns.length > 1 && areMutations(columns[0], columns[1])) return 2;
  // A few repeats are usual among gene symbols, and no reason to rename them all.
  if (new Set(columns[0]).size > 0.9 * columns[0].length) return 1;
  return columns.findIndex((_, k) => areDistinct(joinNames(columns.slice(0, k + 1)))) + 1 || 1;
}
