import { deviceError, faultOf, LostDeviceError, type Guard } from '../device.js';
import { capacityOf, emptyPool, flush, type WebGpuBackend } from './backend.js';

const FILTERS: GPUErrorFilter[] = ['out-of-memory', 'validation', 'internal'];

/** A read can fail a moment before the device says that it is lost. */
const LOSS_DELAY_MS = 50;

/** One listener for each device, since a promise keeps its listeners for as long as it lives. */
const losses = new WeakMap<GPUDevice, { info?: GPUDeviceLostInfo }>();

function watchLoss(device: GPUDevice) {
  if (!losses.has(device)) {
    const loss: { info?: GPUDeviceLostInfo } = {};
    losses.set(device, loss);
    void device.lost.then((info) => (loss.info = info));
  }
  return losses.get(device)!;
}

type Failure = GPUError | null | undefined;

/** Does and submits `work`, and hands `onOutcome` the promise of the device's error, if any. */
export function inScopes<T>(
  backend: WebGpuBackend,
  work: () => T,
  onOutcome: (error: Promise<Failure>) => void,
): T {
  const { device } = backend;
  for (const filter of FILTERS) device.pushErrorScope(filter);
  try {
    return work();
  } finally {
    flush(backend);
    // Running out of memory causes the other errors, so its scope is reported first.
    const errors = FILTERS.map(() => device.popErrorScope().catch(() => null)).reverse();
    onOutcome(Promise.all(errors).then((all) => all.find(Boolean)));
  }
}

/**
 * Readies the device for one fit, and watches it. WebGPU does not throw: it skips work that fails,
 * and the output keeps its old contents.
 */
export function guardWebGpu(backend: WebGpuBackend): Guard {
  const { device } = backend;
  const loss = watchLoss(device);
  const scopes: Promise<Failure>[] = [];
  emptyPool(backend);

  function checkLoss(): void {
    if (loss.info)
      throw new LostDeviceError(faultOf('The WebGPU device was lost', loss.info.message));
  }

  function run<T>(work: () => T): T {
    checkLoss();
    return inScopes(backend, work, (error) => scopes.push(error));
  }

  async function read<T>(start: () => Promise<T>): Promise<T> {
    const [result] = await Promise.allSettled([run(start)]);
    const error = (await Promise.all(scopes.splice(0))).find(Boolean);
    if (result.status === 'rejected') await new Promise((wake) => setTimeout(wake, LOSS_DELAY_MS));
    checkLoss();
    if (error) throw deviceError('The WebGPU device reported an error', error.message);
    if (result.status === 'fulfilled') return result.value;
    throw deviceError('A read from the WebGPU device failed', result.reason?.message);
  }

  return { capacity: capacityOf(device), run, read };
}
