import { partsOf } from '../../../io/advice.js';
import type { Kind, ReadSettings } from '../data/types.js';
import { button, byId, element } from './dom.js';
import { explain, FIELDS, type Field } from './reading-fields.js';

type Change = (settings: ReadSettings) => void;

/** Shows the options for a kind of files, or hides them. `change` gets the one that was edited. */
export function showReadingForm(kind: Kind | undefined, settings: ReadSettings, change: Change) {
  const form = byId('reading-form');
  const focused = form.contains(document.activeElement) && document.activeElement!.id;
  const labels = Object.entries(FIELDS)
    .filter(([, { kinds }]) => kind && kinds.includes(kind))
    .map(([key, field]) => {
      const value = settings[key as keyof ReadSettings];
      const input = control(field, value, (next) => change({ [key]: next }));
      input.id = `read-${key}`;
      if (input.type === 'checkbox') {
        return element('label', { className: 'check' }, input, field.label);
      }
      return element('label', {}, field.label, input);
    });
  form.onsubmit = (event) => event.preventDefault();
  form.replaceChildren(...labels);
  byId('reading').hidden = labels.length === 0;
  if (focused) byId(focused)?.focus();
}

function control({ input }: Field, value: unknown, change: (value: unknown) => void) {
  if (typeof input === 'object') {
    const choices = [['automatic', undefined] as const, ...Object.entries(input)];
    const select = element('select');
    select.append(...choices.map(([text, it]) => new Option(text, text, false, it === value)));
    select.onchange = () => change(choices[select.selectedIndex][1]);
    return select;
  }
  const type = input === 'list' ? 'text' : input;
  const box = element('input', { type, placeholder: 'automatic', min: '0' });
  if (input === 'checkbox') box.checked = value === true;
  else if (input !== 'file') box.value = String(value ?? '');
  else if (value instanceof File) {
    const list = new DataTransfer();
    list.items.add(value);
    box.files = list.files;
  }
  box.onchange = () => {
    if (input === 'checkbox') change(box.checked);
    else if (input === 'file') change(box.files![0]);
    else if (box.value === '') change(undefined);
    else if (input === 'list') change(box.value.split(',').map((it) => it.trim()));
    else change(input === 'number' ? box.valueAsNumber : box.value);
  };
  return box;
}

/** Shows why files were refused, with a button for each way to settle it. */
export function showReadError(error: unknown, change: Change): void {
  const { text, remedies, needsForm } = explain(partsOf(error));
  const buttons = remedies.map(({ label, settings }) => button(label, () => change(settings)));
  byId('read-error').replaceChildren(element('p', {}, text), ...buttons);
  if (needsForm) byId<HTMLDetailsElement>('reading').open = true;
  byId('read-error').scrollIntoView({ block: 'nearest' });
}
