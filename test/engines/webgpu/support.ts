import * as tf from '@tensorflow/tfjs';

export const currentDevice = () => (tf.backend() as any).device;

/** Counts what the host asks of the device, until jest's mocks are restored. */
export function watchDevice() {
  const device = currentDevice();
  const spies = {
    dispatches: jest.spyOn(GPUComputePassEncoder.prototype, 'dispatchWorkgroups'),
    submits: jest.spyOn(GPUQueue.prototype, 'submit'),
    uploads: jest.spyOn(GPUQueue.prototype, 'writeBuffer'),
    reads: jest.spyOn(GPUBuffer.prototype, 'mapAsync'),
    buffers: jest.spyOn(device, 'createBuffer'),
    bindGroups: jest.spyOn(device, 'createBindGroup'),
  };
  const destroyed = jest.spyOn(GPUBuffer.prototype, 'destroy');
  return {
    counts: () =>
      Object.fromEntries(
        Object.entries(spies).map(([name, { mock }]) => [name, mock.calls.length]),
      ),
    /** The bytes of the buffers that were made since and not destroyed. */
    bytes() {
      const gone = new Set(destroyed.mock.contexts);
      const made = spies.buffers.mock.results.map(({ value }) => value);
      return made.reduce((sum, buffer) => sum + (gone.has(buffer) ? 0 : buffer.size), 0);
    },
  };
}

/**
 * Rewrites shaders to mark a texture when an index is past the end of a buffer, which WGSL allows
 * to trap. Gives the function that names such a buffer. It acts on shaders compiled from now on.
 */
export function trapIndices() {
  const device = currentDevice();
  const usage = GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.COPY_SRC;
  const texture = device.createTexture({ size: [1, 1], format: 'r32uint', usage });
  const places = ['none'];
  const [createModule, createGroup] = [device.createShaderModule, device.createBindGroup];
  jest.spyOn(device, 'createShaderModule').mockImplementation(({ label, code }: any) => {
    const names = [...code.matchAll(/var<storage.*?> (\w+)/g)].map(([, name]) => name);
    const closers: string[] = [];
    const checked = code.replace(/(\w*)\[|\]/g, (token, name) => {
      if (token === ']') return closers.pop();
      if (!names.includes(name)) return closers.push(']') && token;
      closers.push(`, arrayLength(&${name}), ${places.push(`${name} in ${label}`) - 1})]`);
      return `${name}[checked(`;
    });
    return createModule.call(device, {
      code: `${checked.replace('let group =', '_ = trap; let group =')}
        @group(0) @binding(20) var trap: texture_storage_2d<r32uint, write>;
        fn checked(index: u32, size: u32, place: u32) -> u32 {
          if (index >= size) { textureStore(trap, vec2u(), vec4u(place)); }
          return index;
        }`,
    });
  });
  jest.spyOn(device, 'createBindGroup').mockImplementation(({ layout, entries }: any) => {
    const trap = { binding: 20, resource: texture.createView() };
    return createGroup.call(device, { layout, entries: [...entries, trap] });
  });
  return async () => {
    const { MAP_READ, COPY_DST } = GPUBufferUsage;
    const buffer = device.createBuffer({ size: 4, usage: MAP_READ | COPY_DST });
    const encoder = device.createCommandEncoder();
    encoder.copyTextureToBuffer({ texture }, { buffer }, [1, 1]);
    device.queue.submit([encoder.finish()]);
    await buffer.mapAsync(GPUMapMode.READ);
    return places[new Uint32Array(buffer.getMappedRange())[0]];
  };
}
