// The entry of tfjs-nmf-webgpu.min.js, which ../../engines/webgpu/load-beside.ts looks for.
import * as tfnmfWebGpu from '../../engines/webgpu/index.js';

Object.assign(globalThis, { tfnmfWebGpu });
