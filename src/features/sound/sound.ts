import { SAMPLE_RATE } from '../recipe.js';

export interface Sound {
  /** Equally long, with samples from −1 to 1. */
  channels: Float32Array[];
  sampleRate: number;
}

export function checkSound(sound: Sound, name = 'The sound'): void {
  const { channels, sampleRate } = sound ?? {};
  if (!Array.isArray(channels) || !channels[0] || !channels.every((it) => ArrayBuffer.isView(it))) {
    throw new TypeError(`${name} must be { channels: [Float32Array, …], sampleRate }.`);
  }
  const [isRate, expected] = SAMPLE_RATE;
  if (!isRate(sampleRate)) {
    throw new RangeError(`${name} has the sample rate ${sampleRate}; it must be ${expected}.`);
  }
  channels.forEach((channel, c) => {
    if (channel.length !== channels[0].length) {
      throw new RangeError(`${name} has channels of different lengths.`);
    }
    for (let k = 0; k < channel.length; k++) {
      if (Number.isFinite(channel[k])) continue;
      const seconds = (k / sampleRate).toFixed(3);
      throw new RangeError(`${name} has ${channel[k]} in channel ${c + 1}, at ${seconds} s.`);
    }
  });
  if (channels[0].length === 0) throw new RangeError(`${name} has no samples.`);
}
