import { viewOf } from '../../util/bytes.js';

/** Numbers that are still in a file's bytes. */
export interface Elements {
  length: number;
  get(index: number): number;
}

type Getter = (view: DataView, at: number, littleEndian: boolean) => number;

function getFloat16(view: DataView, at: number, littleEndian: boolean): number {
  const bits = view.getUint16(at, littleEndian);
  const sign = bits >> 15 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}

/** The long double of x86: 64 bits of significand, then sign and exponent, then padding. */
function getFloat80(view: DataView, at: number): number {
  const significand = view.getBigUint64(at, true);
  const top = view.getUint16(at + 8, true);
  const exponent = top & 0x7fff;
  if (exponent === 0x7fff && significand !== 1n << 63n) return NaN;
  return (top >> 15 ? -1 : 1) * Number(significand) * 2 ** (exponent - 16383 - 63);
}

/** By NumPy's type codes: the kind, then the size in bytes. */
const GETTERS: Record<string, Getter> = {
  b1: (view, at) => Number(view.getUint8(at) !== 0),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  f2: getFloat16,
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
  f12: getFloat80,
  f16: getFloat80,
};

/**
 * Other processors give their long doubles the same type code. Those of x86 are told apart by
 * their explicit leading bit, which is set exactly when the exponent is not zero.
 */
function isFloat80(view: DataView, size: number): boolean {
  let seen = false;
  for (let at = 0; at + size <= view.byteLength; at += size) {
    const leading = view.getUint8(at + 7) >= 128;
    if (leading !== ((view.getUint16(at + 8, true) & 0x7fff) !== 0)) return false;
    seen ||= leading;
  }
  return seen;
}

/** The numbers in `bytes`, or undefined if `type` is not a real type that can be read. */
export function elementsOf(bytes: Uint8Array, type: string, little: boolean): Elements | undefined {
  if (!Object.hasOwn(GETTERS, type)) return undefined;
  const getter = GETTERS[type];
  const size = Number(type.slice(1));
  const view = viewOf(bytes);
  if (getter === getFloat80 && !(little && isFloat80(view, size))) return undefined;
  return {
    length: Math.floor(bytes.length / size),
    get: (index) => getter(view, index * size, little),
  };
}

/** The first `count` elements, or all if there are fewer. */
export function toArray(elements: Elements, count = Infinity): Float64Array {
  const array = new Float64Array(Math.max(0, Math.min(count, elements.length)));
  for (let k = 0; k < array.length; k++) array[k] = elements.get(k);
  return array;
}
