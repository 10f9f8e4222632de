const POLL_MS = 700;

/** Keeps the part of the page that is marked as live up to date, and reloads once its work is over. */
export function keepLive(): void {
  const shown = document.querySelector('[data-live]');
  if (!shown) return;

  async function refresh(part: Element): Promise<void> {
    const response = await fetch(location.href).catch(() => undefined);
    if (response && response.status < 500) {
      const fresh = new DOMParser()
        .parseFromString(await response.text(), 'text/html')
        .querySelector('[data-live]');
      if (!fresh) {
        location.reload();
        return;
      }
      part.replaceChildren(...fresh.childNodes);
    }
    setTimeout(() => void refresh(part), POLL_MS);
  }
  setTimeout(() => void refresh(shown), POLL_MS);
}
