import { useBestBackend } from '../../src/node/backends/index.js';
import { testConformance } from './suite.js';

describe.each(['cpu', 'wasm'] as const)('conformance on %s', (backend) => {
  beforeAll(() => useBestBackend({ backend }));
  testConformance(['auto', 'graph']);
});
