import { callerFile } from '../../util/caller-file.js';
import { inNode } from '../../util/machine.js';
import type { Instructions } from '../engine.js';
import { SOURCES } from './binary.generated.js';

/** What another thread needs to load the same passes. */
export interface AddonPlace {
  path: string;
  instructions: Instructions;
}

export interface Addon {
  place: AddonPlace;
  /** The imports of ./assembly/native.ts, working on the first `bytes` of `memory`. */
  bind(memory: WebAssembly.Memory, bytes: number): WebAssembly.ModuleImports;
}

/** The exports of ./native/binding.c. */
interface Binding {
  sources: string;
  /** Those that this processor has, the fastest first. */
  instructions: Instructions[];
  bind(bytes: Uint8Array, instructions: Instructions): WebAssembly.ModuleImports;
}

export const NO_ADDON = { enabled: 0, pass() {}, multiply() {}, iterate() {} };

const VARIABLE = 'TFJS_NMF_INSTRUCTIONS';

let found: { wanted: string | undefined; addon?: Addon; fault?: string } | undefined;

/** The native passes, if this is Node and they load. WebAssembly gives the same bits without. */
export function findAddon(): Addon | undefined {
  return inNode() ? search().addon : undefined;
}

/** Why the native passes are not in use, if they are not. */
export function addonFault(): string | undefined {
  return search().fault;
}

function search(): NonNullable<typeof found> {
  const wanted = process.env[VARIABLE] || undefined;
  if (found && found.wanted === wanted) return found;
  if (wanted && !['avx512', 'avx2', 'neon', 'wasm'].includes(wanted)) {
    throw new RangeError(`${VARIABLE} is '${wanted}'; it must be avx512, avx2, neon or wasm.`);
  }
  try {
    found = { wanted, addon: load(wanted) };
  } catch (error) {
    found = { wanted, fault: (error as Error).message.split('\n')[0] };
  }
  return found;
}

function load(wanted: string | undefined): Addon {
  if (wanted === 'wasm') throw new Error(`${VARIABLE} is wasm`);
  const { existsSync } = process.getBuiltinModule('node:fs');
  const { fileURLToPath } = process.getBuiltinModule('node:url');
  const { join } = process.getBuiltinModule('node:path');
  const own = callerFile();
  const file = own.startsWith('file:') ? fileURLToPath(own) : own;
  const platform = `${process.platform}-${process.arch}`;
  // The sources lie one folder less deep than either build.
  const root = join(file, '../../../..', file.endsWith('.ts') ? '' : '..');
  const path = join(root, `dist/native/tfjs-nmf-${platform}.node`);
  if (!existsSync(path)) throw new Error(`this copy was built without them for ${platform}`);

  const module = { exports: {} as Binding };
  process.dlopen(module, path);
  const { sources, instructions: offered, bind } = module.exports;
  if (sources !== SOURCES) throw new Error('they are left from another build');
  const instructions = offered.find((name) => name === (wanted ?? name));
  if (!instructions) throw new Error(`this processor lacks ${wanted ?? 'AVX2'}`);
  return {
    place: { path, instructions },
    bind: ({ buffer }, bytes) => bind(new Uint8Array(buffer, 0, bytes), instructions),
  };
}
