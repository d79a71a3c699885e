import type { MatrixInput } from '../matrix/types.js';
import { isObject } from '../util/option-checks.js';
import { warnTo, type Listeners } from '../util/warn.js';
import { pack } from './pack.js';
import type { Job, Path } from './protocol.js';

export type Callback = (argument: never) => unknown;

export interface Request extends Pick<Job, 'task' | 'model'> {
  data?: [name: string, matrix: MatrixInput];
  options: Listeners & { signal?: AbortSignal };
}

export interface Packed {
  job: Omit<Job, 'aborted'>;
  functions: Callback[];
  transfer: Transferable[];
}

/** The members of options that hold matrices, and those that hold functions. */
const MATRICES = { init: ['W', 'H', 'components'], factors: ['W', 'H'], reference: ['components'] };
const FUNCTIONS = { checkpoint: ['load', 'save'], batches: ['open', 'next'] };

/** Sorts a request into what is cloned, what is copied in slices, and what stays in the page. */
export async function packJob({ task, model, data, options: given }: Request): Promise<Packed> {
  const transfer: Transferable[] = [];
  const options: Job['options'] = {};
  const matrices: [Path, unknown][] = [];
  const callbacks: [Path, Callback][] = [[['onDiagnostic'], warnTo(given)]];
  for (const [name, value] of Object.entries(given) as [string, unknown][]) {
    if (['signal', 'onWarning', 'onDiagnostic'].includes(name)) continue;
    if (typeof value === 'function') callbacks.push([[name], value as Callback]);
    else if (!isObject(value)) options[name] = value;
    else if (name === 'weights') matrices.push([[name], value]);
    else if (name in MATRICES || name in FUNCTIONS) {
      const members = (options[name] = { ...value });
      for (const key of new Set([...Object.keys(value), ...(Reflect.get(FUNCTIONS, name) ?? [])])) {
        const member = value[key];
        if (typeof member === 'function') callbacks.push([[name, key], member.bind(value)]);
        else if (member && Reflect.get(MATRICES, name)?.includes(key))
          matrices.push([[name, key], member]);
        else continue;
        delete members[key];
      }
    } else options[name] = value;
  }
  // Side by side, so that every tensor is read before the caller can dispose of it.
  const [parcel, ...parcels] = await Promise.all([
    data && pack(...data, transfer),
    ...matrices.map(([path, matrix]) => pack(path.join('.'), matrix as MatrixInput, transfer)),
  ]);
  return {
    job: {
      task,
      model,
      data: parcel,
      options,
      matrices: matrices.map(([path], k) => [path, parcels[k]]),
      callbacks: callbacks.map(([path]) => path),
    },
    functions: callbacks.map(([, callback]) => callback),
    transfer,
  };
}
