/** The most bytes that `writeFloat32` writes. */
export const FLOAT32_BYTES = 24;

const [ZERO, POINT, MINUS, E] = Array.from('0.-e', (letter) => letter.charCodeAt(0));
const POWERS = Float64Array.from({ length: 56 }, (_, k) => Number(`1e${k}`));
/** By a float32's exponent bits: the power of ten of the least such number, and half their gap. */
const EXPONENTS = Int32Array.from({ length: 256 }, (_, k) => Math.floor((k - 127) * Math.log10(2)));
const HALF_GAPS = Float64Array.from({ length: 256 }, (_, k) => 2 ** (k - 151));
const FLOAT = new Float32Array(1);
const BITS = new Int32Array(FLOAT.buffer);
/** In units of the last digit, beyond the rounding of the few float64 operations below. */
const DOUBT = 1e-5;

/** Seven digits if they read back as the same float32, and otherwise nine. NaN is empty. */
export function float32Text(value: number): string {
  if (Number.isNaN(value)) return '';
  if (Number.isInteger(value) && value < 2 ** 24) return String(value);
  const short = Number(value.toPrecision(7));
  return String(Math.fround(short) === value ? short : Number(value.toPrecision(9)));
}

/**
 * Writes `float32Text(value)` of a float32 at `at`, and gives its end. Factors have millions of
 * entries, so the digits come from arithmetic; only values on the edge of a rounding go through
 * strings.
 */
export function writeFloat32(bytes: Uint8Array, at: number, value: number): number {
  FLOAT[0] = value;
  // Below a power of two the gaps are narrower.
  if (value > 1e-37 && value < 1e7 && (BITS[0] & 0x7fffff) !== 0) {
    const binade = BITS[0] >> 23;
    let exponent = EXPONENTS[binade];
    if (value * POWERS[6 - exponent] >= 1e7) exponent++;
    const scaled = value * POWERS[6 - exponent];
    const short = (scaled + 0.5) | 0;
    const margin = HALF_GAPS[binade] * POWERS[6 - exponent] - Math.abs(scaled - short);
    const digits = margin > 0 ? short * 100 : (scaled * 100 + 0.5) | 0;
    const miss = margin > 0 ? scaled - short : scaled * 100 - digits;
    const isSure = Math.abs(margin) > DOUBT && Math.abs(miss) < 0.5 - DOUBT;
    if (isSure && digits >= 1e8 && digits < 1e9) return writeDigits(bytes, at, digits, exponent);
  }
  const text = value === 0 ? '0' : float32Text(value);
  for (let k = 0; k < text.length; k++) bytes[at++] = text.charCodeAt(k);
  return at;
}

/** Nine digits, the first in the place of 10 ** exponent, as JavaScript spells numbers. */
function writeDigits(bytes: Uint8Array, at: number, digits: number, exponent: number): number {
  const isScientific = exponent < -6;
  const whole = isScientific ? 1 : Math.max(exponent + 1, 0);
  if (whole === 0) {
    bytes[at++] = ZERO;
    bytes[at++] = POINT;
    for (let k = -1; k > exponent; k--) bytes[at++] = ZERO;
  }
  const first = whole > 0 ? at + 1 : at;
  let end = first + 9;
  for (let k = end - 1, rest = digits; k >= first; k--) {
    const next = (rest / 10) | 0;
    bytes[k] = ZERO + rest - 10 * next;
    rest = next;
  }
  for (let k = at; k < at + whole; k++) bytes[k] = bytes[k + 1];
  if (whole > 0) bytes[at + whole] = POINT;
  while (bytes[end - 1] === ZERO) end--;
  if (bytes[end - 1] === POINT) end--;
  if (isScientific) {
    bytes[end++] = E;
    bytes[end++] = MINUS;
    if (exponent <= -10) bytes[end++] = ZERO + ((-exponent / 10) | 0);
    bytes[end++] = ZERO + (-exponent % 10);
  }
  return end;
}
