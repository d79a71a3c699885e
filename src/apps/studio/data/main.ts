// The entry of studio-data.js, the worker that reads and writes files so that the page stays live.
import type { Refusal } from '../../../io/advice.js';
import { TASKS, type Tagged } from './tasks.js';

onmessage = async ({ data: { task, args }, ports: [port] }) => {
  try {
    const run = TASKS[task as keyof typeof TASKS] as (...args: unknown[]) => unknown;
    const value = await run(...args);
    const { dataset } = value as Partial<Tagged>;
    const arrays = dataset ? [dataset.matrix.values, ...(dataset.sound?.channels ?? [])] : [];
    port.postMessage({ value }, [...new Set(arrays.map(({ buffer }) => buffer))]);
  } catch (error) {
    // An error arrives without its own fields, and with them would go a reader's advice.
    const { parts } = error as Partial<Refusal>;
    port.postMessage({ error: parts ? { parts } : error });
  }
};
