import * as wavefile from 'wavefile';
import { cutShort } from '../../io/messages.js';
import { asBytes } from '../../util/as-bytes.js';
import { isWav, openRiff } from './riff.js';
import { checkSound, type Sound } from './sound.js';

// Node's ES modules see this CommonJS package's names only under `default`.
const { WaveFile } = (Reflect.get(wavefile, 'default') ?? wavefile) as typeof wavefile;

const EXTENSIBLE = 0xfffe;
/** wavefile's name for each format tag and sample size. */
const DEPTHS: Record<number, Record<number, string>> = {
  1: { 8: '8', 16: '16', 24: '24', 32: '32' },
  3: { 32: '32f', 64: '64' },
  6: { 8: '8a' },
  7: { 8: '8m' },
};
/** Programs that write to a pipe cannot go back to fill in the size, and leave one of these. */
const UNKNOWN_SIZES = [0, 0x7fff0000, 0x7ffff000, 0x7fffffff, 0x80000000, 0xffffffff];

/** Reads a WAV file of integer, float, A-law or μ-law samples. Errors call it by `name`. */
export function decodeWav(file: Uint8Array | ArrayBuffer, name = 'The WAV file'): Sound {
  const { depth, count, sampleRate, little, data } = readHeader(asBytes(file, name), name);
  // wavefile gets only the samples: its own parser reads a cut file without a word, takes
  // extensible floats for integers, and can loop for ever in damaged metadata.
  const wav = new WaveFile();
  wav.fromScratch(1, 8000, depth, [], { container: little ? 'RIFF' : 'RIFX' });
  Object.assign(wav.data, { samples: data, chunkSize: data.length });
  if (depth === '8a') wav.fromALaw();
  if (depth === '8m') wav.fromMuLaw();
  const samples = wav.getSamples(true, Float32Array);
  const scale = ['32f', '64'].includes(depth) ? 1 : 2 ** (1 - Number(wav.bitDepth));
  const offset = depth === '8' ? 128 : 0;
  const channels = Array.from({ length: count }, (_, c) =>
    new Float32Array(samples.length / count).map(
      (_, k) => (samples[k * count + c] - offset) * scale,
    ),
  );
  checkSound({ channels, sampleRate }, name);
  return { channels, sampleRate };
}

function readHeader(bytes: Uint8Array, name: string) {
  if (!isWav(bytes)) throw new Error(`${name} is not a WAV file. Convert it to WAV first.`);
  const { chunks, little, u16, u32, areChunksFrom } = openRiff(bytes);
  const [format, data, sizes] = ['fmt ', 'data', 'ds64'].map((tag) => chunks.get(tag));
  if (!format || format.size < 16 || format.start + format.size > bytes.length || !data) {
    throw cutShort(name, `it has no whole ${data ? 'format' : 'data'} chunk`);
  }
  const at = format.start;
  const tag = u16(at) === EXTENSIBLE && format.size >= 40 ? u16(at + 24) : u16(at);
  const [count, sampleRate, block] = [u16(at + 2), u32(at + 4), u16(at + 12)];
  const bits = 8 * Math.ceil(u16(at + 14) / 8);
  const depth = DEPTHS[tag]?.[bits];
  if (!depth) {
    throw new Error(
      `${name} has samples of format ${tag} and ${u16(at + 14)} bits, which cannot be read. ` +
        'Save it as an uncompressed (PCM) WAV file.',
    );
  }
  if (count === 0 || block !== (count * bits) / 8) {
    throw cutShort(name, `its header has ${count} channels of ${bits} bits in ${block} bytes`);
  }
  const rest = bytes.length - data.start;
  const hasWide = sizes && sizes.size >= 16;
  const declared = hasWide ? u32(sizes.start + 8) + 2 ** 32 * u32(sizes.start + 12) : data.size;
  // A size of 0 is true if only other chunks follow, and a 64-bit size is unknown if all ones.
  const isUnknown = hasWide && declared ? declared >= 2 ** 63 : UNKNOWN_SIZES.includes(declared);
  const size = isUnknown && (declared > 0 || !areChunksFrom(data.start)) ? rest : declared;
  if (size > rest) throw cutShort(name, `it has ${rest} of its ${size} bytes of samples`);
  const end = data.start + size - (size % block);
  return { depth, count, sampleRate, little, data: bytes.subarray(data.start, end) };
}

/** A WAV file of float32 samples, which neither round nor clip. */
export function encodeWav(sound: Sound): Uint8Array<ArrayBuffer> {
  checkSound(sound);
  const { channels, sampleRate } = sound;
  const [count, length] = [channels.length, channels[0].length];
  const size = 4 * count * length;
  const little = (width: number) => (n: number) =>
    Array.from({ length: width }, (_, k) => (n >>> (8 * k)) & 255);
  const [u16, u32] = [little(2), little(4)];
  const format = [u16(3), u16(count), u32(sampleRate), u32(4 * count * sampleRate)];
  const header = [
    ...['RIFF', u32(50 + size), 'WAVE'],
    ...['fmt ', u32(18), ...format, u16(4 * count), u16(32), u16(0)],
    ...['fact', u32(4), u32(length)],
    ...['data', u32(size)],
  ].flatMap((part) => (typeof part === 'string' ? [...new TextEncoder().encode(part)] : part));
  const bytes = new Uint8Array(header.length + size);
  bytes.set(header);
  const view = new DataView(bytes.buffer, header.length);
  channels.forEach((channel, c) => {
    for (let k = 0; k < length; k++) view.setFloat32(4 * (k * count + c), channel[k], true);
  });
  return bytes;
}
