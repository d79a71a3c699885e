import { isStorable } from '../../matrix/entries.js';
import { cutShort, plural, unstorable } from '../messages.js';
import type { Header } from './header.js';
import { readIndex, type Scanner } from './scanner.js';

type Add = (row: number, column: number, value: number) => void;

/** Reads the entries that follow the header, from one piece of the file or from many. */
export class EntryReader {
  private done = 0;
  /** The side of the diagonal that a symmetric file lists. */
  private triangle = 0;
  /** The place of an array's next value. */
  private row: number;
  private column = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly header: Header,
  ) {
    this.row = this.firstRow(0);
  }

  /** Gives `add` every entry that the scanner has, and its mirror image in a symmetric matrix. */
  read(add: Add): void {
    const { scanner, header } = this;
    const { shape, count, sparse, vector, mirror } = header;
    for (; scanner.nextLine(); this.done++) {
      if (this.done === count) {
        throw scanner.error(`there are more entries than the ${count} announced.`);
      }
      let { row, column } = this;
      if (sparse) {
        row = readIndex(scanner, 'row', shape[0]);
        column = vector ? 0 : readIndex(scanner, 'column', shape[1]);
      } else if (++this.row === shape[0]) this.row = this.firstRow(++this.column);
      const value = this.readValue(row, column);
      scanner.endLine();
      add(row, column, value);
      if (!mirror || row === column) continue;
      this.triangle ||= Math.sign(row - column);
      if (this.triangle !== Math.sign(row - column)) {
        throw scanner.error(
          'a symmetric file lists one triangle, but this one has entries in both. ' +
            'If it lists the whole matrix, its first line should say "general".',
        );
      }
      add(column, row, value);
    }
  }

  /** Throws unless every entry has been read. */
  finish(): void {
    const { scanner, header, done } = this;
    if (done === header.count) return;
    const progress = `${done.toLocaleString('en-US')} of ${plural(header.count, 'entry', 'entries')}`;
    throw cutShort(scanner.name, `it ends at line ${scanner.line}, after ${progress}`);
  }

  /** Symmetric arrays start each column on the diagonal, skew-symmetric ones below it. */
  private firstRow(column: number): number {
    const { mirror } = this.header;
    return mirror ? column + Number(mirror < 0) : 0;
  }

  private readValue(row: number, column: number): number {
    const { scanner, header } = this;
    const value: number = header.pattern ? 1 : scanner.number('value');
    if (!isStorable(value)) {
      throw scanner.error(`at row ${row + 1}, column ${column + 1}, ${unstorable(value)}`);
    }
    if (header.mirror < 0 && value > 0) {
      const place = `at row ${column + 1}, column ${row + 1} of this skew-symmetric matrix`;
      throw scanner.error(`${place}, ${unstorable(-value)}`);
    }
    return value;
  }
}
