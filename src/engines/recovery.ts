import * as tf from '@tensorflow/tfjs-core';
import { SIDES, type Pair, type Side } from '../matrix/sides.js';
import { diagnose, type Warn } from '../util/warn.js';
import { LostDeviceError } from './device.js';
import type { Engine, StepParams } from './engine.js';
import { factorTensor } from './factor-tensor.js';

/** A snapshot is due after so long, or so many changes: the CPU would have to make them again. */
const DUE = { ms: 5000, changes: 512 };

type Change = (engine: Engine) => Promise<void>;

/**
 * An engine that outlives its GPU. It keeps a snapshot of the factors on the host, and the changes
 * since. When the device is lost, TF.js moves to the CPU, where a new engine makes them again.
 */
export class RecoveringEngine implements Engine {
  private engine?: Engine;
  private snapshot: Partial<Pair<Float32Array>> = {};
  private changes: Change[] = [];
  private savedAt = performance.now();
  private isOnCpu = false;

  /** `open` gives an engine on the backend that is current. */
  static async open(open: () => Promise<Engine>, warn: Warn): Promise<Engine> {
    const recovering = new RecoveringEngine(open, warn);
    await recovering.attempt(async () => (recovering.engine ??= await open()));
    return recovering;
  }

  private constructor(
    private readonly open: () => Promise<Engine>,
    private readonly warn: Warn,
  ) {}

  get kernels() {
    return this.engine!.kernels;
  }

  get threads() {
    return this.engine!.threads;
  }

  get instructions() {
    return this.engine!.instructions;
  }

  write(side: Side, values: Float32Array, scales?: Float64Array): Promise<void> {
    const [kept, keptScales] = [values.slice(), scales?.slice()];
    return this.change((engine) => engine.write(side, kept, keptScales));
  }

  project(side: Side): Promise<void> {
    return this.change((engine) => engine.project(side));
  }

  step(side: Side, params: StepParams): Promise<void> {
    return this.change((engine) => engine.step(side, params));
  }

  read(side: Side): Promise<Float32Array> {
    return this.attempt(() => this.engine!.read(side));
  }

  async evaluate(params: StepParams) {
    const evaluation = await this.attempt(() => this.engine!.evaluate(params));
    if (this.changes.length > DUE.changes || performance.now() - this.savedAt > DUE.ms) {
      await this.secure();
    }
    return evaluation;
  }

  async secure(): Promise<void> {
    if (this.changes.length === 0) return;
    const snapshot = { W: await this.read('W'), H: await this.read('H') };
    [this.snapshot, this.changes] = [this.isOnCpu ? {} : snapshot, []];
    this.savedAt = performance.now();
  }

  tensor(side: Side, scales: Float64Array): tf.Tensor2D {
    const lines = this.changes.length === 0 && this.snapshot[side];
    return lines ? factorTensor(side, lines, scales) : this.engine!.tensor(side, scales);
  }

  dispose(): void {
    this.engine?.dispose();
  }

  private async change(change: Change): Promise<void> {
    await this.attempt(() => change(this.engine!));
    if (!this.isOnCpu) this.changes.push(change);
  }

  private async attempt<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof LostDeviceError) || this.isOnCpu) throw error;
      await this.moveToCpu(error);
      return work();
    }
  }

  private async moveToCpu({ fault: cause }: LostDeviceError): Promise<void> {
    const { snapshot, changes } = this;
    this.dispose();
    [this.engine, this.snapshot, this.changes, this.isOnCpu] = [undefined, {}, [], true];
    // Another engine may have met the loss first.
    if (tf.getBackend() !== 'cpu') {
      await tf.setBackend('cpu');
      const text = `${cause}, so this fit goes on from its last snapshot on the CPU, and later ones run there.`;
      this.warn(diagnose('device-lost', { cause }, text));
    }
    const engine = (this.engine = await this.open());
    for (const side of SIDES) if (snapshot[side]) await engine.write(side, snapshot[side]);
    for (const change of changes) await change(engine);
  }
}
