import { one } from './dom.ts';

export function markInNavigator(id: string, mark: 'answered' | 'flagged', isOn: boolean): void {
  const link = one(document, `#link-${id}`, HTMLAnchorElement);
  link.classList.toggle(mark, isOn);
  one(link, `[data-mark="${mark}"]`, HTMLElement).hidden = !isOn;
}
