import * as tf from '@tensorflow/tfjs-core';
import { tidyWithConstants } from '../../solvers/with-constants.js';
import { chooseKernels } from './choose.js';
import type { CodeKernels, CodeSettings, Given } from './kernels.js';

/**
 * The steps of the gradient are TF.js kernels too, with no gradient of their own. A second
 * derivative is then an error, where it would silently miss their part.
 */
const NAMES: Record<keyof CodeKernels, string> = {
  codes: 'NmfCodes',
  adjoint: 'NmfCodesAdjoint',
  toSamples: 'NmfCodesGradToSamples',
  toDictionary: 'NmfCodesGradToDictionary',
};

/** The codes of samples in a dictionary, as one op with the implicit gradient. */
export function implicitCodes(inputs: Given, settings: CodeSettings): tf.Tensor2D {
  if (!tf.getGradient(NAMES.codes)) registerGradient();
  return run('codes', inputs, settings);
}

/** Registers the kernel on first use, so that importing does nothing and any backend will do. */
function run<K extends keyof CodeKernels>(
  step: K,
  inputs: Parameters<CodeKernels[K]>[0],
  settings: CodeSettings,
): tf.Tensor2D {
  const [kernelName, backendName] = [NAMES[step], tf.getBackend()];
  if (!tf.getKernel(kernelName, backendName)) {
    const kernelFunc: tf.KernelFunc = ({ inputs, attrs }) => {
      const settings = attrs as unknown as CodeSettings;
      const work = () => chooseKernels(settings)[step](inputs as never, settings);
      return tidyWithConstants(work, settings.constants);
    };
    tf.registerKernel({ kernelName, backendName, kernelFunc });
  }
  return tf.engine().runKernel(kernelName, inputs, settings as unknown as tf.NamedAttrMap);
}

/** Unlike `customGrad`, this lets the tape ask for only the gradients that it needs. */
function registerGradient(): void {
  tf.registerGradient({
    kernelName: NAMES.codes,
    inputsToSave: ['samples', 'dictionary'],
    outputsToSave: [true],
    gradFunc(upstream, saved, attrs) {
      const settings = attrs as unknown as CodeSettings;
      const [samples, dictionary, codes] = saved as tf.Tensor2D[];
      const solved = { samples, dictionary, codes };
      const adjoint = run('adjoint', { ...solved, upstream: upstream as tf.Tensor2D }, settings);
      return {
        samples: () => run('toSamples', { ...solved, adjoint }, settings),
        dictionary: () => run('toDictionary', { ...solved, adjoint }, settings),
      };
    },
  });
}
