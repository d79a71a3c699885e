import { button, showFitError } from './dom.js';

const audio = document.body.appendChild(new Audio());
/** The button whose sound is playing or being made. */
let active: HTMLButtonElement | undefined;

export function stopPlaying(): void {
  audio.pause();
  URL.revokeObjectURL(audio.src);
  if (active) active.ariaPressed = 'false';
  active = undefined;
}

audio.onended = stopPlaying;

/** A button that starts and stops a sound. One sound plays at a time. */
export function playButton(text: string, make: () => Promise<Blob>): HTMLButtonElement {
  const toggle = button(`▶\ufe0e ${text}`, async () => {
    const wasActive = active === toggle;
    stopPlaying();
    if (wasActive) return;
    active = toggle;
    toggle.ariaPressed = 'true';
    try {
      const file = await make();
      if (active !== toggle) return;
      audio.src = URL.createObjectURL(file);
      await audio.play();
    } catch (error) {
      if (active !== toggle) return;
      stopPlaying();
      showFitError(error);
    }
  });
  return Object.assign(toggle, { ariaLabel: text, ariaPressed: 'false' });
}
