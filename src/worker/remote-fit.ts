import type { MatrixInput } from '../matrix/input.js';
import { warnOnConsole } from '../util/warn.js';
import { pack } from './pack.js';
import type { FromFit, Job, ToFit, ToWorker } from './protocol.js';
import type {
  HostFactors,
  WorkerFactorization,
  WorkerFactorizeOptions,
  WorkerProgress,
} from './types.js';

interface Packed extends Pick<Job, 'matrices' | 'options'> {
  transfer: Transferable[];
}

/** Options that cannot be cloned: they stay in the page, or travel as matrices. */
const LEFT_OUT = ['weights', 'signal', 'onIteration', 'onWarning'];

export async function packJob(V: MatrixInput, given: WorkerFactorizeOptions): Promise<Packed> {
  const { weights, init } = given;
  const start = typeof init === 'object' ? init : undefined;
  const transfer: Transferable[] = [];
  // Side by side, so that every tensor is read before the caller can dispose of it.
  const parcels = await Promise.all([
    pack('V', V, transfer),
    weights && pack('weights', weights, transfer),
    start?.W && pack('init.W', start.W, transfer),
    start?.H && pack('init.H', start.H, transfer),
  ]);
  const plain = Object.entries(given).filter(
    ([name]) => !LEFT_OUT.includes(name) && !(start && name === 'init'),
  );
  return {
    matrices: { V: parcels[0], weights: parcels[1], W: parcels[2], H: parcels[3] },
    options: Object.fromEntries(plain) as Job['options'],
    transfer,
  };
}

/** The page's side of one fit. `life` is aborted when the worker is gone. */
export async function runJob(
  worker: Worker,
  { transfer, ...packed }: Packed,
  { signal, onIteration, onWarning }: WorkerFactorizeOptions,
  life: AbortSignal,
): Promise<WorkerFactorization> {
  life.throwIfAborted();
  const { port1: port, port2 } = new MessageChannel();
  const send = (message: ToFit) => port.postMessage(message);
  const listening = new AbortController();
  let deliver: (factors: HostFactors) => void;

  async function report(progress: Omit<WorkerProgress, 'factors'>) {
    let current = true;
    let request: Promise<HostFactors> | undefined;
    const factors = async () => {
      if (!current) {
        throw new Error(`The factors of iteration ${progress.iteration} went with its callback.`);
      }
      return (request ??= new Promise((resolve) => {
        deliver = resolve;
        send('factors');
      }));
    };
    try {
      await onIteration?.({ ...progress, factors });
    } finally {
      current = false;
    }
    await request;
    send('continue');
  }

  try {
    return await new Promise((resolve, reject) => {
      const handle = async (message: FromFit) => {
        if (message.type === 'progress') await report(message.progress);
        else if (message.type === 'factors') deliver(message.factors);
        else if (message.type === 'done') resolve(message.result);
        else if (message.type === 'error') reject(message.error);
        else if (onWarning) onWarning(message.message);
        else warnOnConsole(message.message);
      };
      port.onmessage = ({ data }) => handle(data).catch(reject);
      life.addEventListener('abort', () => reject(life.reason), { signal: listening.signal });
      signal?.addEventListener('abort', () => send('abort'), { signal: listening.signal });
      const job = { ...packed, watched: !!onIteration, aborted: !!signal?.aborted };
      worker.postMessage({ type: 'fit', job } satisfies ToWorker, [port2, ...transfer]);
    });
  } finally {
    // If a callback threw, the fit is still there, and must be let go.
    send('leave');
    listening.abort();
    port.close();
  }
}
