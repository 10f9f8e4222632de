import type { FormSetup } from '../form-setup.ts';
import { one } from './dom.ts';
import { bodyOf } from './form-values.ts';
import { withStorage } from './storage.ts';

type Answer = Record<string, string | undefined> & {
  error?: { message: string };
  errors?: { message: string }[];
};

const LEFTOVER = 'gradeline announcement';
const TOAST_MS = 4000;

/** Sends a form to the API. After a refusal it stays as it was filled in, with the reason below it. */
export function wireApiForm(form: HTMLFormElement): void {
  const setup = JSON.parse(form.dataset.api ?? '') as FormSetup;
  const outcome = one(form, '[data-outcome]', HTMLElement);
  const sendsOnChange = !form.querySelector('button');

  async function submit(): Promise<void> {
    if (form.ariaBusy === 'true' || (setup.confirms && !confirm(setup.confirms))) return;
    form.ariaBusy = 'true';
    outcome.replaceChildren();
    try {
      const answer = await send(form, setup);
      if (setup.reveals) outcome.append(...revealed(setup.reveals, answer));
      else if (sendsOnChange) announce(setup.says ?? '');
      else {
        leave(setup, answer);
        return;
      }
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      if (sendsOnChange) {
        announce(message);
        setTimeout(() => location.reload(), TOAST_MS);
      } else outcome.append(element('p', { className: 'notice bad', textContent: message }));
    }
    form.ariaBusy = null;
  }

  form.addEventListener(sendsOnChange ? 'change' : 'submit', (event) => {
    event.preventDefault();
    void submit();
  });
  // Coming back restores the page as it was left, which was busy.
  addEventListener('pageshow', () => (form.ariaBusy = null));
}

async function send(form: HTMLFormElement, { method, isJson }: FormSetup): Promise<Answer> {
  const body = await bodyOf(form, isJson);
  const headers: Record<string, string> =
    typeof body === 'string' ? { 'Content-Type': 'application/json' } : {};
  const isEmpty = body instanceof FormData && [...body].length === 0;
  const response = await fetch(form.getAttribute('action') ?? '', {
    method,
    headers,
    body: isEmpty ? undefined : body,
  }).catch(() => {
    throw new Error('Gradeline cannot be reached. Try again.');
  });
  const answer = (await response.json().catch(() => ({}))) as Answer;
  if (response.ok) return answer;
  if (response.status === 401)
    throw new Error(
      'Your session has ended. Sign in again in another tab, and then send this again.',
    );
  throw new Error(
    (answer.error ?? answer.errors?.[0])?.message ?? `The answer was ${response.status}.`,
  );
}

function leave({ goesTo, says }: FormSetup, answer: Answer): void {
  if (says) withStorage(() => sessionStorage.setItem(LEFTOVER, says));
  if (goesTo) location.assign(goesTo.replace(/\{(\w+)\}/, (_, name: string) => answer[name] ?? ''));
  else location.reload();
}

function revealed(captions: Record<string, string>, answer: Answer): HTMLElement[] {
  return Object.entries(captions).map(([name, caption]) => {
    const value = answer[name] ?? '';
    if (!caption) return element('p', { className: 'notice verbatim', textContent: value });
    const label = element(
      'label',
      { className: 'field' },
      caption,
      element('input', { value, readOnly: true }),
    );
    const copy = element('button', { type: 'button' }, 'Copy');
    copy.dataset.copy = '';
    return element('div', { className: 'copyable notice' }, label, copy);
  });
}

function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElement {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

let toastTimer: number | undefined;

function announce(text: string): void {
  const toast = one(document, '.toast', HTMLElement);
  toast.textContent = text;
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => toast.replaceChildren(), TOAST_MS);
}

/** Says what the form on the page before this one has done. */
export function announceLeftover(): void {
  withStorage(() => {
    announce(sessionStorage.getItem(LEFTOVER) ?? '');
    sessionStorage.removeItem(LEFTOVER);
  });
}
