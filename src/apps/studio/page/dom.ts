import { make as element, save } from '../../report/client/element.js';

export { element, save };

export const byId = <T extends HTMLElement = HTMLElement>(id: string) =>
  document.getElementById(id) as T;

export const button = (text: string, onclick: () => unknown) =>
  element('button', { type: 'button', onclick }, text);

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

const status = { fit: '', reading: false };

/** The status line tells of the fit, except while new data is being read. */
export function setStatus(change: Partial<typeof status>): void {
  Object.assign(status, change);
  byId('status').textContent = status.reading ? 'Reading…' : status.fit;
}

/** Shows an error beside the fit's controls; without one, clears it. */
export function showFitError(error: unknown = ''): void {
  byId('fit-error').textContent = messageOf(error);
  if (error) byId('fit-error').scrollIntoView({ block: 'nearest' });
}
