import type { HostMatrix } from '../../matrix/types.js';
import { lossOf, type Loss } from '../../objective/losses/index.js';

/**
 * A spectrogram with its digital silence marked as missing, if the loss cannot fit a zero and there
 * is one. Under such a loss a floor would weigh as much as any sound, and take up a component.
 */
export function withoutSilence({ shape, values }: HostMatrix, loss: Loss = 'kl') {
  if (lossOf(loss).allowsZeros || !values.includes(0)) return undefined;
  return { shape, values: values.map((value) => value || NaN) };
}
