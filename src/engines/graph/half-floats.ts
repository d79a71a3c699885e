import * as tf from '@tensorflow/tfjs-core';
import { diagnose, warnOnConsole, withoutRepeats, type Warn } from '../../util/warn.js';
import { USE_THE_CPU } from '../device.js';

export const HALF_FLOATS = 'This WebGL device has only 16-bit floats';

/** The backend's own `floatPrecision()` gives 16 on devices that do have float32. */
export function hasHalfFloats(): boolean {
  return tf.getBackend() === 'webgl' && !tf.env().getBool('WEBGL_RENDER_FLOAT32_ENABLED');
}

const warnOnce = withoutRepeats(warnOnConsole);

/** For ops that stay on the device: there their floors are 0, and sums end at 65,504. */
export function warnOfHalfFloats(what: string, warn: Warn = warnOnce): void {
  if (!hasHalfFloats()) return;
  const text = `${HALF_FLOATS}, so ${what} may give coarse, infinite or NaN values. ${USE_THE_CPU}`;
  warn(diagnose('half-floats', {}, text));
}
