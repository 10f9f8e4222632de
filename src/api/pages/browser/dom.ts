/** The element that the server's page is known to hold. */
export function one<Found extends Element>(
  root: ParentNode,
  selector: string,
  kind: new () => Found,
): Found {
  const element = root.querySelector(selector);
  if (!(element instanceof kind)) throw new Error(`The page lacks ${selector}.`);
  return element;
}

export function all(root: ParentNode, selector: string): HTMLElement[] {
  return [...root.querySelectorAll<HTMLElement>(selector)];
}

export function copyOf(element: Element | null | undefined): Node[] {
  return element ? [element.cloneNode(true)] : [];
}

export function onClick(root: ParentNode, selector: string, act: (on: HTMLElement) => void): void {
  for (const element of all(root, selector)) element.addEventListener('click', () => act(element));
}

/** Also for elements that come later. */
export function onClickWithin(
  root: HTMLElement,
  selector: string,
  act: (on: Element, event: Event) => void,
): void {
  root.addEventListener('click', (event) => {
    const element = event.target instanceof Element && event.target.closest(selector);
    if (element) act(element, event);
  });
}

/** Writing the same text again would cost a layout, and a screen reader might repeat it. */
export function setText(element: HTMLElement, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}
