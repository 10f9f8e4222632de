import { one } from './dom.ts';

let place = { focused: document.activeElement, top: 0 };

/** Hides the questions, or brings them back with the student's place in them. */
export function showPause(root: HTMLElement, isPaused: boolean): void {
  const notice = one(root, '[data-pause]', HTMLElement);
  if (isPaused) place = { focused: document.activeElement, top: scrollY };
  root.classList.toggle('paused', isPaused);
  notice.hidden = !isPaused;
  if (isPaused) return notice.focus();
  if (place.focused instanceof HTMLElement) place.focused.focus({ preventScroll: true });
  scrollTo({ top: place.top, behavior: 'instant' });
}
