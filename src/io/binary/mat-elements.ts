import { viewOf } from '../../util/bytes.js';
import { cutShort } from '../messages.js';
import { elementsOf, type Elements } from './elements.js';

export const MATRIX = 14;
export const COMPRESSED = 15;

/** MATLAB's storage types, as NumPy's type codes. */
// prettier-ignore
const TYPES: Record<number, string> = {
  1: 'i1', 2: 'u1', 3: 'i2', 4: 'u2', 5: 'i4', 6: 'u4', 7: 'f4', 9: 'f8', 12: 'i8', 13: 'u8',
};

export interface MatElement {
  type: number;
  data: Uint8Array;
}

/** Walks the tagged elements that a MAT-file, and each array in it, is made of. */
export class ElementReader {
  private at = 0;

  constructor(
    private readonly name: string,
    private readonly bytes: Uint8Array,
    private readonly littleEndian: boolean,
  ) {}

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  next(): MatElement {
    const { at, bytes, littleEndian } = this;
    if (at + 8 > bytes.length) throw cutShort(this.name, 'it ends inside a variable');
    const view = viewOf(bytes);
    const tag = view.getUint32(at, littleEndian);
    // Up to four bytes of data share a word with their tag, whose upper half is then their size.
    const small = tag >>> 16;
    const type = tag & 0xffff;
    const start = small ? at + 4 : at + 8;
    const end = start + (small || view.getUint32(at + 4, littleEndian));
    if (small > 4 || end > bytes.length) throw cutShort(this.name, 'it ends inside a variable');
    this.at = type === COMPRESSED ? end : at + 8 * Math.ceil((end - at) / 8);
    return { type, data: bytes.subarray(start, end) };
  }

  numbers({ type, data } = this.next()): Elements {
    const elements = elementsOf(data, TYPES[type], this.littleEndian);
    if (!elements) throw cutShort(this.name, `it has data of type ${type} in place of numbers`);
    return elements;
  }
}
