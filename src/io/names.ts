import { gunzip } from './inflate.js';
import { plural } from './messages.js';
import { readText } from './text.js';
import type { MatrixFile, Reading } from './types.js';

/** One line of `file` for each row (axis 0) or column (axis 1) of the matrix. */
export async function readNames(
  file: MatrixFile,
  { matrix: { shape }, notes, openEnded }: Reading,
  axis: 0 | 1,
  encoding?: string,
): Promise<string[]> {
  const decoded = readText(await gunzip(file), encoding);
  notes.push(...decoded.notes.map((note) => `${file.name}: ${note}`));
  const lines = decoded.text.split('\n').map((line) => line.trim());
  if (lines.at(-1) === '') lines.pop();
  const filled = lines.filter(Boolean);
  if (filled.length === shape[axis]) return filled;
  if (openEnded && axis === 0 && filled.length > shape[0]) return filled;
  // A name may be empty, but only a blank line between two others can be taken for one.
  if (lines.length === shape[axis] && lines[0] && lines.at(-1)) return lines;
  const nouns = ['row', 'column'];
  const hint = filled.length === shape[1 - axis] ? ` They would fit its ${nouns[1 - axis]}s.` : '';
  throw new Error(
    `${file.name} has ${plural(filled.length, 'name')}, but the matrix, as stored, has ` +
      `${plural(shape[axis], nouns[axis])}.${hint}`,
  );
}
