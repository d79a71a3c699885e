// The entry of worker-cpu.js and worker-webgpu.js, which hold all that a worker needs.
import { serve } from './serve.js';

onmessage = serve;
