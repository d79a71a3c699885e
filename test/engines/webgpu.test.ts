/** @jest-environment <rootDir>/test/engines/webgpu-environment.js */
import { testConformance } from './suite.js';
import { describeWebGpu, useWebGpu } from './webgpu.js';

describeWebGpu('conformance on WebGPU in Node', () => {
  beforeAll(useWebGpu);
  testConformance(['auto', 'graph']);
});
