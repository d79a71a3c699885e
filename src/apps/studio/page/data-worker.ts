import { unpack } from '../../../worker/unpack.js';
import { watchdog } from '../../../worker/watchdog.js';
import type { TASKS } from '../data/tasks.js';
import type { Dataset } from '../data/types.js';

type Tasks = typeof TASKS;

/** Runs the tasks of ../data/tasks.ts off the main thread. */
export class DataWorker {
  private worker?: Worker;
  private started?: () => void;
  private readonly pending = new Set<(error: Error) => void>();

  run<Name extends keyof Tasks>(
    task: Name,
    ...args: Parameters<Tasks[Name]>
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    this.worker ??= this.start();
    const { port1, port2 } = new MessageChannel();
    this.worker.postMessage({ task, args }, [port2]);
    return new Promise((resolve, reject) => {
      this.pending.add(reject);
      port1.onmessage = ({ data }) => {
        this.pending.delete(reject);
        port1.close();
        if ('error' in data) reject(data.error);
        else resolve(data.value);
      };
    });
  }

  /** Abandons the tasks under way, if there are any. */
  cancel(): void {
    if (this.pending.size > 0) this.stop('Cancelled.');
  }

  private start(): Worker {
    this.started = watchdog(() => this.stop('The file reader did not start. Load the page again.'));
    return Object.assign(new Worker('studio-data.js'), {
      onmessage: this.started,
      onerror: () => this.stop('The file reader stopped. Is `tfjs-nmf studio` still running?'),
    });
  }

  private stop(reason: string): void {
    this.started?.();
    this.worker?.terminate();
    this.worker = undefined;
    for (const reject of this.pending) reject(new Error(reason));
    this.pending.clear();
  }
}

/** Cloning drops a sparse matrix's class. */
export function revive({ matrix, ...rest }: Dataset): Dataset {
  return { ...rest, matrix: unpack({ sparse: 'pointers' in matrix, content: matrix }) };
}
