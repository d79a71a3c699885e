/// <reference types="@webgpu/types" />
import { execFile } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import * as tf from '@tensorflow/tfjs-core';
import { activate, type Device } from './activate.js';
import { findPeer, loadPeer, Unavailable } from './peers.js';

const BACKEND = '@tensorflow/tfjs-backend-webgpu';
const REQUEST = { powerPreference: 'high-performance' } as const;
const SOFTWARE = /swiftshader|llvmpipe|lavapipe|software|basic render|\bwarp\b/i;
const NO_ADAPTER = 'WebGPU found no adapter; it needs a GPU with a Vulkan, Metal or D3D12 driver';

/** Software Vulkan compiles shaders ten times faster if Dawn clears workgroup memory itself. */
const QUICK_COMPILE = 'disable-dawn-features=use_vulkan_zero_initialize_workgroup_memory_extension';

type AdapterInfo = GPUAdapterInfo & { isFallbackAdapter?: boolean };

const requestAdapter = () =>
  navigator.gpu.requestAdapter(REQUEST) as Promise<(GPUAdapter & { info: AdapterInfo }) | null>;

// The `webgpu` package is an ES module, and the CommonJS build would turn a plain `import()` into
// a `require()`, which cannot load one before Node 20.19.
const importModule = (url: string) => new Function('url', 'return import(url)')(url);
const dawnUrl = () => pathToFileURL(findPeer('webgpu')).href;

/** Starts WebGPU on any adapter, even one in software. */
export async function startWebGpu(): Promise<Device> {
  findPeer(BACKEND);
  if (!hasWebGpu()) {
    const { create, globals } = await importModule(dawnUrl());
    Object.assign(globalThis, globals);
    if (!globalThis.navigator) Object.assign(globalThis, { navigator: {} });
    Object.assign(navigator, { gpu: create([QUICK_COMPILE]) });
  }
  const adapter = await requestAdapter();
  if (!adapter) throw new Unavailable(NO_ADAPTER);
  const { WebGPUBackend } = loadPeer<typeof import('@tensorflow/tfjs-backend-webgpu')>(BACKEND);
  // The package does not register itself if it was imported before `navigator.gpu` existed.
  if (!tf.findBackendFactory('webgpu')) {
    const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
    const requiredLimits = { maxBufferSize, maxStorageBufferBindingSize };
    const device = await adapter.requestDevice({ requiredLimits });
    tf.registerBackend('webgpu', () => new WebGPUBackend(device, adapter.info), 3);
  }
  await activate('webgpu');
  return describe(adapter.info);
}

/** Whether this process already has WebGPU, which another process might not get in the same way. */
export const hasWebGpu = (): boolean => Boolean(globalThis.navigator?.gpu);

/** Refuses an adapter in software: the CPU kernels are far faster. */
export async function requireHardwareAdapter(): Promise<void> {
  findPeer(BACKEND);
  const info = hasWebGpu() ? (await requestAdapter())?.info : await probeAdapter();
  if (!info) throw new Unavailable(NO_ADAPTER);
  const { device, gpu } = describe(info);
  if (!gpu) throw new Unavailable(`its adapter, ${device}, is emulated on the CPU`);
}

/** Asks in another process, since drivers write to stderr as they load, and may crash. */
async function probeAdapter(): Promise<AdapterInfo | undefined> {
  const script = `import(${JSON.stringify(dawnUrl())}).then(async ({ create }) => {
    const gpu = (globalThis.gpu = create([]));
    const adapter = await gpu.requestAdapter(${JSON.stringify(REQUEST)});
    const { vendor, architecture, description, isFallbackAdapter } = adapter?.info ?? {};
    const info = adapter && { vendor, architecture, description, isFallbackAdapter };
    process.stdout.write('\\n' + JSON.stringify(info), () => process.exit());
  })`;
  try {
    const { stdout } = await promisify(execFile)(process.execPath, ['-e', script], {
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
      timeout: 30_000,
    });
    return JSON.parse(stdout.slice(stdout.lastIndexOf('\n'))) ?? undefined;
  } catch (error) {
    const { stderr, signal } = error as { stderr?: string; signal?: string };
    const cause = stderr?.match(/^\w*Error\b.*/m)?.[0] ?? signal ?? 'no reason given';
    throw new Unavailable(`webgpu is installed but does not start: ${cause}`);
  }
}

function describe({ vendor, architecture, description, isFallbackAdapter }: AdapterInfo): Device {
  const make = `${vendor} ${architecture}`.trim();
  const gpu = !isFallbackAdapter && !SOFTWARE.test(`${make} ${description}`);
  return { device: [make, description && `(${description})`].join(' ').trim() || 'GPU', gpu };
}
