import { sourceOf, type Shader } from './shader.js';

const pipelines = new WeakMap<GPUDevice, Map<string, GPUComputePipeline>>();

function knownTo(device: GPUDevice) {
  if (!pipelines.has(device)) pipelines.set(device, new Map());
  return pipelines.get(device)!;
}

const describe = (label: string, module: GPUShaderModule): GPUComputePipelineDescriptor => ({
  label,
  layout: 'auto',
  compute: { module, entryPoint: 'main' },
});

/** Compiles a shader ahead of its use. Rejects if the device cannot. */
export async function compile(device: GPUDevice, shader: Shader): Promise<void> {
  const [known, code, label] = [knownTo(device), sourceOf(shader), shader.name];
  if (known.has(code)) return;
  device.pushErrorScope('validation');
  const module = device.createShaderModule({ label, code });
  const error = await device.popErrorScope();
  if (error) throw new Error(error.message);
  known.set(code, await device.createComputePipelineAsync(describe(label, module)));
}

/** A shader's pipeline. If it must be compiled now, a failure shows only in an error scope. */
export function pipelineOf(device: GPUDevice, shader: Shader): GPUComputePipeline {
  const [known, code, label] = [knownTo(device), sourceOf(shader), shader.name];
  if (!known.has(code)) {
    const module = device.createShaderModule({ label, code });
    known.set(code, device.createComputePipeline(describe(label, module)));
  }
  return known.get(code)!;
}
