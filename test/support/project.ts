// A user's project in a temporary folder, with the built package and a choice of peers.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { useSoftwareVulkan } from '../engines/software-vulkan.js';

const ROOT = join(__dirname, '../..');

/** Stands in for tfjs-node: the cpu backend under its name, with the two flags that it sets. */
export const fakeNative = (flags: { isGPUPackage: boolean; isUsingGpuDevice: boolean }) => `
  const tf = require('@tensorflow/tfjs');
  const flags = ${JSON.stringify(flags)};
  if (process.env.CUDA_VISIBLE_DEVICES === '-1') flags.isUsingGpuDevice = false;
  if (flags.isGPUPackage && !flags.isUsingGpuDevice && process.env.TF_CPP_MIN_LOG_LEVEL === '0') {
    console.error("W dso_loader.cc:64] Could not load dynamic library 'libcudnn.so.8'; dlerror");
  }
  tf.copyRegisteredKernels('cpu', 'tensorflow');
  const backend = Object.assign(new tf.MathBackendCPU(), flags, { firstUse: false });
  tf.registerBackend('tensorflow', () => backend, 3);
  tf.setBackend('tensorflow');`;

export class Project {
  private readonly folder = mkdtempSync(join(tmpdir(), 'nmf-backends-'));

  /** Each peer is `true` for the real package, or the source of a stand-in. */
  constructor(peers: Record<string, true | string>) {
    for (const part of ['package.json', 'dist/esm', 'dist/cjs']) {
      cpSync(join(ROOT, part), this.place(`tfjs-nmf/${part}`), { recursive: true });
    }
    const { dependencies } = require('../../package.json');
    const required = [
      '@tensorflow/tfjs',
      '@tensorflow/tfjs-core',
      ...Object.keys(dependencies),
    ].map((name) => [name, true]);
    for (const [name, source] of [...required, ...Object.entries(peers)]) {
      if (source === true) symlinkSync(join(ROOT, 'node_modules', name), this.place(name));
      else writeFileSync(this.place(`${name}/index.js`), source);
    }
  }

  /** Runs `body` with `tf`, `nmf` and `useBestBackend` in scope, and gives what it returns. */
  async run(body: string, format: 'cjs' | 'mjs' = 'cjs') {
    const load = format === 'cjs' ? 'require' : 'await import';
    const file = join(this.folder, `main.${format}`);
    writeFileSync(
      file,
      `(async () => {
        const tf = ${load}('@tensorflow/tfjs');
        const nmf = ${load}('tfjs-nmf');
        const { useBestBackend } = ${load}('tfjs-nmf/node');
        ${body}
      })().then((result) => console.log(JSON.stringify(result)));`,
    );
    const { stdout, ...rest } = await this.node(file);
    return { result: stdout && JSON.parse(stdout), ...rest };
  }

  cli(...args: string[]) {
    return this.node(this.place('tfjs-nmf/dist/cjs/apps/cli/main.js'), ...args);
  }

  remove(): void {
    rmSync(this.folder, { recursive: true });
  }

  /** Resolves once the process has ended by itself. NMF_NODE names another Node to run it with. */
  private node(...args: string[]): Promise<{ code: unknown; stdout: string; stderr: string }> {
    const options = { env: useSoftwareVulkan({ ...process.env, NODE_PATH: '' }), timeout: 100_000 };
    return new Promise((resolve) =>
      execFile(process.env.NMF_NODE ?? process.execPath, args, options, (error, stdout, stderr) =>
        resolve({ code: error ? (error.signal ?? error.code) : 0, stdout, stderr }),
      ),
    );
  }

  private place(name: string): string {
    const path = join(this.folder, 'node_modules', name);
    mkdirSync(dirname(path), { recursive: true });
    return path;
  }
}
