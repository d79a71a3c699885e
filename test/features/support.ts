import { createRandom } from '../../src/util/random.js';

const random = createRandom(1);
export const noise = (length: number) => new Float32Array(length).map(random);

export const tone = (hertz: number, sampleRate: number, length: number) =>
  new Float32Array(length).map((_, k) => 0.4 * Math.sin((2 * Math.PI * hertz * k) / sampleRate));

export const largestGap = (a: ArrayLike<number>, b: ArrayLike<number>) =>
  Array.from(a).reduce((most, x, k) => Math.max(most, Math.abs(x - b[k])), 0);

export const column = ({ shape: [rows, columns], values }, k: number) =>
  Array.from({ length: rows }, (_, row) => values[row * columns + k]);

export const source = (name: string, bytes: Uint8Array | string) => ({
  name,
  read: async () => Buffer.from(bytes),
});

/** The file with each byte changed in turn, in two ways. */
export const changedBytes = (file: Uint8Array) =>
  [0x01, 0xff].flatMap((flip) =>
    Array.from(file, (_, at) =>
      Uint8Array.from(file, (byte, k) => (k === at ? byte ^ flip : byte)),
    ),
  );
