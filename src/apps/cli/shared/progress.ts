import { clearStatus, isTerminal, say, showStatus } from './messages.js';

const BAR_WIDTH = 16;
const REDRAW_MS = 100;
/** In a log, the wait between lines doubles from the first of these to the second. */
const LOG_MS = [1000, 60_000];

export interface ProgressLine {
  /** `done` of `total` steps are over. The total may change from call to call. */
  update(done: number, total: number, text: string): void;
  /** Takes the line off the terminal. */
  finish(): void;
}

/** "0.4 s", "12 s", "3 min 5 s", "2 h 10 min". */
export function duration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  const minutes = Math.floor(whole / 60);
  if (minutes < 60) return `${minutes} min ${whole % 60} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/**
 * A bar with the time left on a terminal; elsewhere, a few plain lines. `estimate` is 'at most'
 * for work that may end early.
 */
export function startProgress(estimate: 'about' | 'at most' = 'about'): ProgressLine {
  // Timing starts at the first step, which leaves out the setup.
  let first: { time: number; done: number } | undefined;
  let due = -Infinity;
  let wait = LOG_MS[0];
  return {
    update(done, total, text) {
      const time = performance.now();
      first ??= { time, done };
      if (time < due) return;
      if (!isTerminal()) {
        due = time + wait;
        wait = Math.min(2 * wait, LOG_MS[1]);
        return say(text);
      }
      due = time + REDRAW_MS;
      const filled = Math.round(BAR_WIDTH * Math.min(done / total || 0, 1));
      const pace = (time - first.time) / 1000 / (done - first.done);
      const left =
        done > first.done ? `, ${estimate} ${duration(pace * Math.max(total - done, 0))} left` : '';
      const bar = `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} `;
      const fits = bar.length + text.length + left.length < (process.stderr.columns || 80);
      showStatus(`${fits ? bar : ''}${text}${left}`);
    },
    finish: clearStatus,
  };
}

/** Shows work that reports the share of it that is done, and may come round again. */
export function shareProgress(what: string): (share: number) => void {
  let line: ProgressLine | undefined;
  return (share) => {
    if (share < 1)
      return (line ??= startProgress()).update(share, 1, `${what}, ${Math.floor(100 * share)}%`);
    line?.finish();
    line = undefined;
  };
}

/** The same for work that is often over at once, and then shows nothing. */
export function lateProgress(what: string): (share: number) => void {
  const show = shareProgress(what);
  let due: number | undefined;
  return (share) => {
    if (performance.now() > (due ??= performance.now() + LOG_MS[0])) show(share);
  };
}
