import { decodeWav, encodeWav } from '../../src/features/index.js';
import { declaredRate } from '../../src/features/sound/riff.js';
import { changedBytes, noise } from './support.js';

const u16 = (n: number) => Buffer.from(Uint16Array.of(n).buffer);
const u32 = (n: number) => Buffer.from(Uint32Array.of(n).buffer);
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const chunk = (tag: string, body: Buffer, size = body.length) =>
  join(tag, u32(size), body, Buffer.alloc(body.length % 2));

function wav(
  tag: number,
  bits: number,
  samples,
  { extensible = false, size = undefined, before = [] } = {},
) {
  const head = [u16(extensible ? 0xfffe : tag), u16(1), u32(8000), u32(1000 * bits)];
  const extension = extensible ? [u16(22), u16(bits), u32(4), u16(tag), Buffer.alloc(14)] : [];
  const format = chunk('fmt ', join(...head, u16(bits / 8), u16(bits), ...extension));
  const data = chunk('data', Buffer.from(samples.buffer ?? samples), size);
  return chunk('RIFF', join('WAVE', ...before, format, data));
}

const EXPECTED = [-1, 0, 0.5];
const PCM = Int16Array.of(-32768, 0, 16384);

test.each([
  ['8-bit', wav(1, 8, [0, 128, 192])],
  ['16-bit', wav(1, 16, PCM)],
  ['24-bit', wav(1, 24, [0, 0, 128, 0, 0, 0, 0, 0, 64])],
  ['32-bit', wav(1, 32, Int32Array.of(-(2 ** 31), 0, 2 ** 30))],
  ['float', wav(3, 32, Float32Array.from(EXPECTED))],
  ['double', wav(3, 64, Float64Array.from(EXPECTED))],
  ['extensible 16-bit', wav(1, 16, PCM, { extensible: true })],
  ['extensible float', wav(3, 32, Float32Array.from(EXPECTED), { extensible: true })],
  ['piped', wav(1, 16, PCM, { size: 0xffffffff })],
  ['tagged', wav(1, 16, PCM, { before: [chunk('JUNK', join('x')), chunk('cue ', u32(2 ** 31))] })],
  [
    'RF64',
    wav(1, 16, PCM, {
      size: 0xffffffff,
      before: [chunk('ds64', join(Buffer.alloc(8), u32(6), Buffer.alloc(16)))],
    }).fill('RF64', 0, 4),
  ],
  [
    'big-endian',
    Buffer.from(
      '524946580000002a57415645666d7420000000100001000100001f4000003e80000200106461746100000006800000004000',
      'hex',
    ),
  ],
])('reads a %s file', (_, file) => {
  const { sampleRate, channels } = decodeWav(file);
  expect([sampleRate, ...channels.map((it) => [...it])]).toEqual([8000, EXPECTED]);
  expect(declaredRate(file)).toBe(8000);
});

test('reads the telephone codes of G.711', () => {
  const read = (file) => [...decodeWav(file).channels[0]].map((x) => x * 32768);
  expect(read(wav(7, 8, [0x00, 0xff, 0x80]))).toEqual([-32124, 0, 32124]);
  expect(read(wav(6, 8, [0x2a, 0xd5, 0xaa]))).toEqual([-32256, 8, 32256]);
});

test('what it writes comes back exactly, in any number of channels', () => {
  const sound = { sampleRate: 11025, channels: [noise(9), noise(9).map((x) => -3 * x), noise(9)] };
  const file = Buffer.from(encodeWav(sound));
  expect(file.readUInt32LE(4)).toBe(file.length - 8);
  expect(decodeWav(file)).toEqual(sound);
});

test.each([
  [wav(2, 16, PCM), 'a.wav has samples of format 2'],
  [wav(1, 16, []), 'a.wav has no samples'],
  [wav(3, 32, Float32Array.of(0, NaN)), 'a.wav has NaN in channel 1'],
  [join('ID3 and a song'), 'a.wav is not a WAV file'],
])('names what it cannot read (%#)', (file, message) => {
  expect(() => decodeWav(file, 'a.wav')).toThrow(message);
});

test('refuses a file that is cut anywhere', () => {
  const file = wav(1, 16, PCM, { extensible: true });
  for (let end = 0; end < file.length; end++) {
    expect(() => decodeWav(file.subarray(0, end), 'a.wav')).toThrow(/^a.wav is (cut|not a WAV)/);
  }
});

test('a changed byte gives a sound or an error that names the file', () => {
  for (const file of changedBytes(wav(1, 16, PCM, { extensible: true }))) {
    let outcome;
    try {
      outcome = decodeWav(file, 'a.wav').channels[0].every((x) => Math.abs(x) <= 1);
    } catch (error) {
      outcome = error.message;
    }
    expect(String(outcome)).toMatch(/^(true$|a.wav )/);
  }
});

test('what follows no samples is not played, and a size over 4 GiB is not cut to 32 bits', () => {
  const tagged = join(wav(1, 16, []), chunk('LIST', join('INFOtext')), chunk('id3 ', join('odd')));
  expect(() => decodeWav(tagged, 'x')).toThrow(/^x /);
  expect([...decodeWav(wav(1, 16, PCM, { size: 0 })).channels[0]]).toEqual(EXPECTED);
  const wide = (low: number, high: number) => {
    const before = [chunk('ds64', join(Buffer.alloc(8), u32(low), u32(high), Buffer.alloc(12)))];
    return wav(1, 16, PCM, { size: 0xffffffff, before }).fill('RF64', 0, 4);
  };
  expect(() => decodeWav(wide(4, 1), 'x')).toThrow('6 of its 4294967300 bytes');
  expect([...decodeWav(wide(0xffffffff, 0xffffffff)).channels[0]]).toEqual(EXPECTED);
});
