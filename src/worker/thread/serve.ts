import { watchStarts } from '../../engines/cpu/threads.js';
import type { FromWorker, ToWorker } from '../protocol.js';
import { chooseBackend } from './choose-backend.js';
import { serveJob } from './serve-job.js';

const reply = (message: FromWorker) => postMessage(message);

/** The worker's `onmessage`. */
export function serve({ data, ports }: MessageEvent<ToWorker>): Promise<void> {
  if (data.type === 'job') return serveJob(data.job, ports[0]);
  watchStarts((start) => {
    reply({ type: 'starting' });
    try {
      return start();
    } finally {
      reply({ type: 'started' });
    }
  });
  return chooseBackend(data.backend).then(
    (info) => reply({ type: 'ready', info }),
    (error) => reply({ type: 'error', error }),
  );
}
