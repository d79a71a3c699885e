import * as tf from '@tensorflow/tfjs-core';
import { capacityOf, flush, type WebGpuBackend } from './backend.js';
import { pipelineOf } from './pipelines.js';
import { buffersOf, GROUPS, THREADS, type Shader } from './shader.js';
import { runsOf, SUBMIT_WORK, type Work } from './work.js';

/** A shader's buffers and numbers by name, and its count of workgroups. An absent number is 0. */
export type Arguments = { groups: number } & Record<string, GPUBuffer | number | undefined>;

/** A shader bound to its arguments. Running it again makes nothing new. */
export interface Dispatch {
  pipeline: GPUComputePipeline;
  /** Its workgroups, in runs that are each short enough for one dispatch on the device. */
  runs: { bindGroup: GPUBindGroup; grid: [number, number]; work: number }[];
}

/** The bytes set aside for one dispatch's numbers, which is an alignment that all devices take. */
const PARAMETER_BYTES = 256;
const PAGE_BYTES = 128 * PARAMETER_BYTES;

/**
 * Runs shaders in order with TF.js's own ops. Its buffers are not TF.js's, whose pool would keep
 * them for good. Sizes and offsets count 32-bit numbers.
 */
export class Gpu {
  /** The most numbers that one buffer can hold. */
  readonly capacity: number;
  private readonly device: GPUDevice;
  private readonly owned: GPUBuffer[] = [];
  /** The work since the last submit. */
  private recorded = 0;
  private page?: { buffer: GPUBuffer; used: number };

  constructor(private readonly backend: WebGpuBackend) {
    this.device = backend.device;
    this.capacity = capacityOf(backend.device);
  }

  /** A buffer of zeros. */
  buffer(size: number): GPUBuffer {
    const { STORAGE, COPY_SRC, COPY_DST } = GPUBufferUsage;
    // An empty buffer cannot be bound.
    return this.create(4 * Math.max(size, 1), STORAGE | COPY_SRC | COPY_DST);
  }

  upload(values: Float32Array<ArrayBuffer> | Int32Array<ArrayBuffer>): GPUBuffer {
    const buffer = this.buffer(values.length);
    // Deno crashes on an empty write.
    if (values.length > 0) this.device.queue.writeBuffer(buffer, 0, values);
    return buffer;
  }

  /** A buffer that `copy` can fill and `read` can read. */
  readable(size: number): GPUBuffer {
    return this.create(4 * size, GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST);
  }

  /** A tensor for a shader to fill. Until then it holds whatever its buffer held before. */
  tensor<T extends tf.Tensor>(...shape: number[]): T {
    return tf.engine().makeTensorFromTensorInfo(this.backend.makeTensorInfo(shape, 'float32')) as T;
  }

  bufferOf({ dataId }: tf.TensorInfo): GPUBuffer {
    this.backend.uploadToGPU(dataId);
    return this.backend.tensorMap.get(dataId).resource;
  }

  /** By default a workgroup's `work` is that of a few visits to each of its lines' components. */
  bind(shader: Shader, args: Arguments, work: Work = 0): Dispatch {
    const { device } = this;
    const pipeline = pipelineOf(device, shader);
    const layout = pipeline.getBindGroupLayout(0);
    const buffers = buffersOf(shader).map((name) => ({ buffer: args[name] as GPUBuffer }));
    const usual = 16 * Math.max(THREADS, ((args.lanes && args.rank) as number) || 0);
    const runs = runsOf(args.groups, work || usual).map(({ first, end, work }) => {
      const numbers = this.parameters(shader, { ...args, firstGroup: first, groups: end });
      const entries = [numbers, ...buffers].map((resource, binding) => ({ binding, resource }));
      const rows = Math.ceil((end - first) / device.limits.maxComputeWorkgroupsPerDimension);
      const grid: [number, number] = [Math.ceil((end - first) / rows), rows];
      return { bindGroup: device.createBindGroup({ layout, entries }), grid, work };
    });
    return { pipeline, runs };
  }

  run(dispatches: Dispatch[]): void {
    const { backend } = this;
    for (const { pipeline, runs } of dispatches) {
      for (const { bindGroup, grid, work } of runs) {
        if (!backend.commandEncoder) this.recorded = 0;
        if (this.recorded + work > SUBMIT_WORK) this.submit();
        this.recorded += work;
        backend.ensureCommandEncoderReady();
        const pass = (backend.computePassEncoder ??= backend.commandEncoder!.beginComputePass());
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, bindGroup);
        pass.dispatchWorkgroups(...grid);
      }
    }
  }

  copy(from: GPUBuffer, start: number, to: GPUBuffer, at: number, size: number): void {
    this.backend.ensureCommandEncoderReady();
    this.backend.endComputePassEncoder();
    this.backend.commandEncoder!.copyBufferToBuffer(from, 4 * start, to, 4 * at, 4 * size);
  }

  write(buffer: GPUBuffer, values: Float32Array<ArrayBuffer>, at = 0): void {
    // A write would overtake commands that are not submitted yet.
    this.submit();
    this.device.queue.writeBuffer(buffer, 4 * at, values);
  }

  async read(buffer: GPUBuffer): Promise<Float32Array> {
    this.submit();
    await buffer.mapAsync(GPUMapMode.READ);
    const values = new Float32Array(buffer.getMappedRange().slice(0));
    buffer.unmap();
    return values;
  }

  submit(): void {
    this.recorded = 0;
    flush(this.backend);
  }

  dispose(): void {
    this.submit();
    for (const buffer of this.owned.splice(0)) buffer.destroy();
  }

  private create(size: number, usage: number): GPUBuffer {
    const buffer = this.device.createBuffer({ size, usage });
    this.owned.push(buffer);
    return buffer;
  }

  private parameters({ sizes, reals = [] }: Shader, args: Arguments): GPUBufferBinding {
    const valuesOf = (names: string[]) => names.map((name) => (args[name] as number) ?? 0);
    const words = new Uint32Array(PARAMETER_BYTES / 4);
    words.set(valuesOf([...GROUPS, ...sizes]));
    new Float32Array(words.buffer).set(valuesOf(reals), GROUPS.length + sizes.length);
    if (!this.page || this.page.used === PAGE_BYTES) {
      const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
      this.page = { buffer: this.create(PAGE_BYTES, usage), used: 0 };
    }
    const { buffer, used: offset } = this.page;
    this.page.used += PARAMETER_BYTES;
    this.device.queue.writeBuffer(buffer, offset, words);
    return { buffer, offset, size: PARAMETER_BYTES };
  }
}
