/** @jest-environment <rootDir>/test/engines/webgpu-environment.js */
import * as tf from '@tensorflow/tfjs';
import { GRAPH_KERNELS } from '../../../src/engines/codes/graph.js';
import { webGpuCodeKernels } from '../../../src/engines/webgpu/codes/kernels.js';
import { entriesOf, perEntry } from '../../../src/engines/webgpu/entry-shaders.js';
import { Gpu } from '../../../src/engines/webgpu/gpu.js';
import { objectiveOf } from '../../../src/objective/objective.js';
import { fit, makeProblem, SOLVERS, toSparse } from '../../support/problems.js';
import { describeWebGpu, useWebGpu } from '../webgpu.js';
import { trapIndices } from './support.js';

describeWebGpu('the WebGPU kernels', () => {
  beforeAll(useWebGpu);

  test('touch nothing past the end of a buffer', async () => {
    const trapped = trapIndices();
    const { V } = makeProblem(5, 301, 3, 1, 0.95);
    V[1][2] = NaN;
    for (const input of [V, toSparse(V)]) {
      const options = { rank: 3, missing: 'nan', l1W: 1, l1H: 1, maxIterations: 1 };
      for (const solver of SOLVERS)
        expect((await fit(input, { ...options, solver })).kernels).toBe('fused');
    }
    const kernels = webGpuCodeKernels(tf.backend() as any, GRAPH_KERNELS);
    tf.tidy(() => {
      const codes = tf.ones<tf.Rank.R2>([5, 3]);
      const given = {
        samples: tf.ones<tf.Rank.R2>([5, 131]),
        dictionary: tf.ones<tf.Rank.R2>([131, 3]),
      };
      const inputs = { ...given, codes, upstream: codes, adjoint: codes };
      for (const step of Object.values(kernels)) {
        for (const objective of [{}, { loss: 0.5, l2H: 1 }, { loss: 2, l1H: 1 }].map(objectiveOf))
          step(inputs, { solver: 'mu', iterations: 2, objective });
      }
    });
    expect(await trapped()).toBe('none');

    const gpu = new Gpu(tf.backend() as any);
    const buffers = { name: 'stray', reads: [], writes: ['summary'], sizes: [] };
    const stray = perEntry(buffers, 'summary[at] = summary[at + 1u];');
    gpu.run([gpu.bind(stray, { summary: gpu.buffer(2), ...entriesOf(2, 1) })]);
    gpu.dispose();
    expect(await trapped()).toBe('summary in stray');
  });
});
