import { constants } from 'node:os';
import { say } from './messages.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
/** npm and npx pass on a signal that the terminal has already delivered. */
const ECHO_MS = 500;

/**
 * Runs `work` with a signal that aborts at Ctrl-C, or when the process is told to end, so that it
 * can save what it has. The exit code is then 128 plus the signal. A second Ctrl-C quits.
 */
export async function interruptible<T>(
  work: (signal: AbortSignal) => Promise<T>,
  notice = 'Stopping to save the result so far. Press Ctrl-C again to quit without it.',
): Promise<T> {
  const controller = new AbortController();
  let firstTime = 0;
  const stop = (name: (typeof SIGNALS)[number]) => {
    process.exitCode = 128 + constants.signals[name];
    if (!controller.signal.aborted) {
      firstTime = performance.now();
      say(notice);
      controller.abort();
    } else if (name === 'SIGINT' && performance.now() - firstTime > ECHO_MS) {
      process.exit();
    }
  };
  for (const name of SIGNALS) process.on(name, stop);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of SIGNALS) process.off(name, stop);
  }
}
