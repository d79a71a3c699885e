import { FLOAT32_BYTES, float32Text, writeFloat32 } from '../../src/io/write/float32-text.js';
import { createRandom } from '../../src/util/random.js';

test('the digits from arithmetic are those from strings, and read back exactly', () => {
  const random = createRandom(1);
  const bits = Uint32Array.from({ length: 30_000 }, () => random() * 0x7f800000);
  const round = Array.from({ length: 84 }, (_, k) =>
    [1, 1.5, 9.9999995, 1.2345675].map((m) => m * 10 ** (k - 46)),
  );
  const halves = Array.from({ length: 3000 }, (_, k) => (2 * k + 1) / 2 ** (k % 30));
  const values = Float32Array.from([
    0,
    ...round.flat(),
    ...halves,
    ...new Float32Array(bits.buffer),
  ]);
  const bytes = Buffer.alloc(FLOAT32_BYTES);
  const wrong = values.filter((value) => {
    const text = bytes.toString('latin1', 0, writeFloat32(bytes, 0, value));
    return text !== float32Text(value) || Math.fround(Number(text)) !== value;
  });
  expect([...wrong]).toEqual([]);
  expect(writeFloat32(bytes, 3, NaN)).toBe(3);
});
