import type { Packed } from './pack-job.js';
import type { FromJob, ToJob, ToWorker } from './protocol.js';

/** The page's side of one job. `life` is aborted when the worker is gone. */
export async function runJob<Result>(
  worker: Worker,
  { job, functions, transfer }: Packed,
  signal: AbortSignal | undefined,
  life: AbortSignal,
): Promise<Result> {
  life.throwIfAborted();
  const { port1: port, port2 } = new MessageChannel();
  const send = (message: ToJob) => port.postMessage(message);
  const listening = new AbortController();
  let deliver: (factors: unknown) => void;

  /** Calls factorize's `onIteration`, which may fetch the factors while it runs. */
  async function report(
    onIteration: (progress: never) => unknown,
    progress: { iteration: number },
  ) {
    let current = true;
    let request: Promise<unknown> | undefined;
    const factors = async () => {
      if (!current) {
        throw new Error(`The factors of iteration ${progress.iteration} went with its callback.`);
      }
      return (request ??= new Promise((resolve) => {
        deliver = resolve;
        send({ type: 'factors' });
      }));
    };
    try {
      await onIteration({ ...progress, factors } as never);
    } finally {
      current = false;
    }
    await request;
  }

  async function call(callback: number, argument: never) {
    const [option, member] = job.callbacks[callback];
    const watched = job.task === 'factorize' && option === 'onIteration';
    const value = await (watched
      ? report(functions[callback], argument)
      : functions[callback](argument));
    // What a listener returns is of no use, and may not be fit for cloning.
    return member === 'load' || member === 'next' ? value : undefined;
  }

  try {
    return await new Promise((resolve, reject) => {
      const handle = async (message: FromJob) => {
        if (message.type === 'call') {
          const { id, callback, argument } = message;
          send({ type: 'return', id, value: await call(callback, argument as never) });
        } else if (message.type === 'factors') deliver(message.value);
        else if (message.type === 'done') resolve(message.value as Result);
        // Without a reason, the job failed because it was aborted.
        else reject(message.value ?? signal?.reason);
      };
      port.onmessage = ({ data }) => handle(data).catch(reject);
      life.addEventListener('abort', () => reject(life.reason), { signal: listening.signal });
      signal?.addEventListener('abort', () => send({ type: 'abort' }), {
        signal: listening.signal,
      });
      const message: ToWorker = { type: 'job', job: { ...job, aborted: !!signal?.aborted } };
      worker.postMessage(message, [port2, ...transfer]);
    });
  } finally {
    // If a callback threw, the job is still there, and must be let go.
    send({ type: 'leave' });
    listening.abort();
    port.close();
  }
}
