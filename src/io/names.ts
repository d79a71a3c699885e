import { gunzip } from './inflate.js';
import { plural } from './messages.js';
import { readText } from './text.js';
import type { MatrixFile, Reading } from './types.js';

export async function readLines(file: MatrixFile, notes: string[], encoding?: string) {
  const decoded = readText(await gunzip(file), encoding);
  notes.push(...decoded.notes.map((note) => `${file.name}: ${note}`));
  const lines = decoded.text.split('\n').map((line) => line.trim());
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

/** The lines as `count` names, if they can be. */
export function fitNames(lines: string[], count: number): string[] | undefined {
  const filled = lines.filter(Boolean);
  if (filled.length === count) return filled;
  // A name may be empty, but only a blank line between two others can be taken for one.
  return lines.length === count && lines[0] && lines.at(-1) ? lines : undefined;
}

/** One line of `file` for each row (axis 0) or column (axis 1) of the matrix. */
export async function readNames(
  file: MatrixFile,
  { matrix: { shape }, notes, openEnded }: Reading,
  axis: 0 | 1,
  encoding?: string,
): Promise<string[]> {
  const lines = await readLines(file, notes, encoding);
  const filled = lines.filter(Boolean);
  if (openEnded && axis === 0 && filled.length > shape[0]) return filled;
  return checkNames(file, lines, shape, axis);
}

export function checkNames(
  file: MatrixFile,
  lines: string[],
  shape: readonly number[],
  axis: number,
) {
  const names = fitNames(lines, shape[axis]);
  if (names) return names;
  const filled = lines.filter(Boolean);
  const nouns = ['row', 'column'];
  const hint = filled.length === shape[1 - axis] ? ` They would fit its ${nouns[1 - axis]}s.` : '';
  throw new Error(
    `${file.name} has ${plural(filled.length, 'name')}, but the matrix, as stored, has ` +
      `${plural(shape[axis], nouns[axis])}.${hint}`,
  );
}

/** The readers trim names, and macOS and Windows spell accents in different ways. */
export const canonical = (name: string): string => name.trim().normalize();
