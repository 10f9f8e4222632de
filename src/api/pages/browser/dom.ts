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
