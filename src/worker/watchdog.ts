export const PATIENCE_SECONDS = 30;

/**
 * Calls `onStall` unless the function that it gives is called in time. It counts ticks, so time in
 * which the page was busy or asleep is not held against the worker.
 */
export function watchdog(onStall: () => void): () => void {
  let ticks = 0;
  const stop = () => clearInterval(timer);
  const timer = setInterval(() => {
    if (++ticks < PATIENCE_SECONDS) return;
    stop();
    onStall();
  }, 1000);
  return stop;
}
