// The entry of studio-data.js, the worker that reads and writes files so that the page stays live.
import type { Refusal } from '../../../io/advice.js';
import { TASKS } from './tasks.js';
import type { Dataset } from './types.js';

onmessage = async ({ data: { task, args }, ports: [port] }) => {
  try {
    const run = TASKS[task as keyof typeof TASKS] as (...args: unknown[]) => unknown;
    const value = await run(...args);
    const { matrix, sound } = value as Partial<Dataset>;
    const arrays = matrix ? [matrix.values, ...(sound?.channels ?? [])] : [];
    port.postMessage({ value }, [...new Set(arrays.map(({ buffer }) => buffer))]);
  } catch (error) {
    // An error arrives without its own fields, and with them would go a reader's advice.
    const { parts } = error as Partial<Refusal>;
    port.postMessage({ error: parts ? { parts } : error });
  }
};

postMessage('started');
