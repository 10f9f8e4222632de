import { all } from './dom.ts';

const USUAL_MS = 700;

/**
 * Keeps the parts of the page that are marked as live up to date, and reloads once their work is
 * over. A mark's value is the pause in milliseconds. `prepare` gets each part that was replaced.
 */
export function keepLive(prepare: (part: HTMLElement) => void): void {
  const parts = all(document, '[data-live]');
  if (parts.length === 0) return;
  const pauseMs = Number(parts[0]?.dataset.live) || USUAL_MS;
  /** As the server sent them, since scripts change what is shown. */
  const sources = parts.map((part) => part.innerHTML);

  async function refresh(): Promise<void> {
    const text = document.hidden ? '' : await fetchPage();
    if (!document.hidden)
      for (const notice of all(document, '[data-if-stale]')) notice.hidden = text !== '';
    if (text !== '') {
      const fresh = all(new DOMParser().parseFromString(text, 'text/html'), '[data-live]');
      if (fresh.length !== parts.length) {
        location.reload();
        return;
      }
      for (const [index, part] of parts.entries()) {
        const next = fresh[index];
        if (!next || next.innerHTML === sources[index]) continue;
        sources[index] = next.innerHTML;
        replaceContent(part, next);
        prepare(part);
      }
    }
    setTimeout(() => void refresh(), pauseMs);
  }
  setTimeout(() => void refresh(), pauseMs);
}

/** Empty if the server is down. */
async function fetchPage(): Promise<string> {
  try {
    const response = await fetch(location.href, { signal: AbortSignal.timeout(15_000) });
    return response.status < 500 ? await response.text() : '';
  } catch {
    return '';
  }
}

/** The focus stays on its link, wherever that has moved, or else on the part's button. */
function replaceContent(part: HTMLElement, next: HTMLElement): void {
  const focused = part.contains(document.activeElement) ? document.activeElement : null;
  part.replaceChildren(...next.childNodes);
  if (!focused) return;
  all(part, focused.tagName)
    .find((each) => each.getAttribute('href') === focused.getAttribute('href'))
    ?.focus({ preventScroll: true });
}
