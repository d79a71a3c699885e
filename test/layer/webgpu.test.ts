/** @jest-environment <rootDir>/test/engines/webgpu-environment.js */
import { describeWebGpu, useWebGpu } from '../engines/webgpu.js';
import { forbidLeaks } from '../estimator/support.js';
import { layerSuite } from './suite.js';

describeWebGpu('the layer on WebGPU', () => {
  beforeAll(useWebGpu);
  forbidLeaks();
  layerSuite();
});
