import { all, one } from './dom.ts';

const RENEW_MS = 60_000;

export function wireMarking(): void {
  for (const form of all(document, '.mark-form')) keepTicksAndPointsApart(form);
  const [desk] = all(document, '[data-claim]');
  if (!desk) return;
  wireKeys(desk);
  keepClaim(desk.dataset.claim ?? '', one(desk, '[data-claim-lost]', HTMLElement));
}

/** A mark is ticks or typed points, so each clears the other. The sum of the ticks shows in the empty field. */
function keepTicksAndPointsApart(form: HTMLElement): void {
  const points = one(form, '[name=points]', HTMLInputElement);
  const ticks = [...form.querySelectorAll<HTMLInputElement>('[name=ticks]')];
  let isNeeded = points.required || ticks.some(({ checked }) => checked);

  form.addEventListener('input', ({ target }) => {
    if (target === points) for (const tick of ticks) tick.checked = false;
    else if (ticks.some((tick) => tick === target)) [points.value, isNeeded] = ['', true];
    const ticked = ticks.filter(({ checked }) => checked);
    const sum = ticked.reduce((total, { dataset }) => total + Number(dataset.points), 0);
    const mark = Math.min(Math.max(sum, 0), Number(points.dataset.possible));
    points.placeholder = ticked.length > 0 ? (mark / 100).toFixed(2) : '';
    // With the last tick gone, an empty field would keep the mark as it was.
    points.required = isNeeded && ticked.length === 0;
  });
}

function wireKeys(desk: HTMLElement): void {
  const fields: Record<string, string> = { p: '[name=points]', c: '[name=comment]' };
  // A long answer is read from its top.
  all(desk, '[name=ticks]')[0]?.focus({ preventScroll: true });

  document.addEventListener('keydown', (event) => {
    const { key, target, ctrlKey, metaKey, altKey } = event;
    if (key === 'Escape') all(desk, '#skip button')[0]?.click();
    const isTyping =
      target instanceof Element && target.matches('textarea, input:not([type=checkbox])');
    if (isTyping || ctrlKey || metaKey || altKey) return;
    const [control] = all(desk, fields[key] ?? `[aria-keyshortcuts="${CSS.escape(key)}"]`);
    if (!control) return;
    event.preventDefault();
    control.focus();
    if (!fields[key]) control.click();
  });
}

/** Only while the marker does something, so that a page that is left open lets the answer go. */
function keepClaim(url: string, notice: HTMLElement): void {
  let renewedAt = -Infinity;
  async function renew(): Promise<void> {
    if (Date.now() - renewedAt < RENEW_MS) return;
    renewedAt = Date.now();
    // A failure loses nothing: the save is checked by itself.
    const response = await fetch(url, { method: 'PUT' }).catch(() => undefined);
    notice.hidden = response?.status !== 409;
    if (response?.status === 409)
      notice.textContent = (
        (await response.json()) as { error: { message: string } }
      ).error.message;
  }
  for (const type of ['keydown', 'pointermove', 'scroll'])
    addEventListener(type, () => void renew(), { passive: true });
  void renew();
}
