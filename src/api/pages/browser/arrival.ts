// The exam's page is streamed, and its script runs while the rest of it arrives.

export function whenLoaded(act: () => void): void {
  if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', act);
  else act();
}

/** Acts once there is such an element, and so all that stands before it. */
export function whenPresent(selector: string, act: (element: HTMLElement) => void): void {
  const observer = new MutationObserver(look);
  function look(): void {
    const element = document.querySelector<HTMLElement>(selector);
    if (!element) return;
    observer.disconnect();
    act(element);
  }
  observer.observe(document, { childList: true, subtree: true });
  look();
}

/** Hands over the children as they become whole, which one is when the next has begun. */
export function forWholeChildren(
  parent: HTMLElement,
  act: (children: HTMLElement[]) => void,
): void {
  let taken = 0;
  function take(): void {
    const whole = [...parent.children].slice(taken, -1);
    taken += whole.length;
    act(whole.filter((child) => child instanceof HTMLElement));
  }
  new MutationObserver(take).observe(parent, { childList: true });
  take();
  // The observer may hear of the last ones only after the page is said to be loaded.
  whenLoaded(take);
}
