import { lineError, quote } from '../messages.js';

const LF = 10;
const CR = 13;
const SPACE = 32;
const PERCENT = 37;
const POINT = 46;
const ZERO = 48;
const LAST_ASCII = 127;
const LONGEST_WORD = 1024;
/** Up to this many digits, a float64 holds an integer exactly. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
/** For words that a message will quote. A byte-order mark stays in them, so none turns valid. */
const UTF8 = new TextDecoder('utf-8', { ignoreBOM: true });

/** Reads lines of blank-separated numbers straight from bytes. */
export class Scanner {
  line = 1;
  private at = 0;

  constructor(
    readonly name: string,
    private bytes: Uint8Array,
  ) {}

  /** Goes on in the next piece of the file. A piece ends where a line does. */
  feed(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.at = 0;
  }

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  error(problem: string): Error {
    return lineError(this.name, this.line, problem);
  }

  /** Moves to the next word, past blank lines and comments if asked. False at the file's end. */
  nextLine(skipComments = true): boolean {
    const { bytes } = this;
    for (let comment = false; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte === LF || byte === CR) {
        if (byte === CR || bytes[this.at - 1] !== CR) this.line++;
        comment = false;
      } else if (byte === PERCENT && skipComments) comment = true;
      else if (byte > SPACE && !comment) return true;
    }
    return false;
  }

  /** Whether the current line has another word. */
  hasWord(): boolean {
    for (const { bytes } = this; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte > SPACE) return true;
      if (byte === LF || byte === CR) break;
    }
    return false;
  }

  /** The current line's next word, or '' at its end. */
  word(): string {
    this.hasWord();
    const start = this.at;
    while (this.bytes[this.at] > SPACE) this.at++;
    if (this.at - start > LONGEST_WORD) throw this.error('this is not a line of numbers.');
    let word = '';
    for (let at = start; at < this.at; at++) {
      if (this.bytes[at] > LAST_ASCII) return UTF8.decode(this.bytes.slice(start, this.at));
      word += String.fromCharCode(this.bytes[at]);
    }
    return word;
  }

  /** The current line's next number; `what` names it in an error. */
  number(what: string): number {
    if (!this.hasWord()) {
      throw this.error(`the ${what} is missing${this.remaining ? '' : '; the file is cut short'}.`);
    }
    const { bytes } = this;
    let at = this.at;
    let point = -1;
    let digits = 0;
    for (; at < bytes.length && bytes[at] > SPACE; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (bytes[at] === POINT && point < 0 && at > this.at) point = at;
      else return this.spelledNumber(what);
    }
    if (at - this.at > EXACT_DIGITS) return this.spelledNumber(what);
    this.at = at;
    return point < 0 ? digits : digits / POWERS_OF_TEN[at - point - 1];
  }

  /** Signs, exponents (Fortran's D too), long fractions, NaN and infinities. */
  private spelledNumber(what: string): number {
    const word = this.word();
    if (/^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i.test(word)) {
      return Number(word) || Number(word.replace(/d/i, 'e'));
    }
    if (/^[+-]?(nan|na)$/i.test(word)) return NaN;
    if (/^[+-]?inf(inity)?$/i.test(word)) return word[0] === '-' ? -Infinity : Infinity;
    throw this.error(`the ${what} should be a number, not ${quote(word)}.`);
  }

  /** Throws if anything but a comment is left on the line. */
  endLine(): void {
    if (this.hasWord() && this.bytes[this.at] !== PERCENT) {
      throw this.error(`unexpected ${quote(this.word())} at the end of the line.`);
    }
  }
}

/** An index that counts from 1, as one that counts from 0. */
export function readIndex(scanner: Scanner, axis: string, size: number): number {
  const index = scanner.number(axis);
  if (index >= 1 && index <= size && Number.isInteger(index)) return index - 1;
  throw scanner.error(`there is no ${axis} ${index}; ${axis}s run from 1 to ${size}.`);
}
