import { listNames } from '../../../features/shared.js';
import { declaredRate } from '../../../features/sound/riff.js';
import type { Sound } from '../../../features/sound/sound.js';

const MAX_SECONDS = 60;
/** The whole file is decoded before it can be cut. */
const MAX_BYTES = 2 ** 28;

/** Decodes in the page, as workers have no Web Audio. WAV and FLAC keep their sample rate. */
export async function decodeSound(files: File[]): Promise<{ sound: Sound; note?: string }> {
  if (files.length > 1) {
    throw new Error(`Choose one sound at a time; got ${listNames(files.map(({ name }) => name))}.`);
  }
  const [file] = files;
  if (file.size > MAX_BYTES) throw new Error(`${file.name} is over 256 MiB; cut out a piece.`);
  const bytes = await file.arrayBuffer();
  const sampleRate = Math.min(
    Math.max(declaredRate(new Uint8Array(bytes)) ?? 44_100, 8000),
    96_000,
  );
  const audio = await new OfflineAudioContext(1, 1, sampleRate).decodeAudioData(bytes).catch(() => {
    throw new Error(`This browser cannot decode ${file.name}. Use a WAV, FLAC, MP3 or Ogg file.`);
  });
  const channels = Array.from({ length: audio.numberOfChannels }, (_, c) =>
    audio.getChannelData(c).slice(0, MAX_SECONDS * sampleRate),
  );
  const note = `the first ${MAX_SECONDS} of ${audio.duration.toFixed(1)} seconds`;
  return { sound: { channels, sampleRate }, note: audio.duration > MAX_SECONDS ? note : undefined };
}
