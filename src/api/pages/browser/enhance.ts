import { all } from './dom.ts';

/** What every page with a script gets. */
export function enhance(root: ParentNode = document): void {
  applyStyles(root);
  for (const time of root.querySelectorAll('time')) {
    const format = {
      dateStyle: 'medium',
      timeStyle: time.dataset.exact ? 'medium' : 'short',
    } as const;
    time.textContent = new Date(time.dateTime).toLocaleString(
      document.documentElement.lang,
      format,
    );
  }
  root.querySelector<HTMLFormElement>('form[data-send-at-once]')?.submit();
}

/** Our policy forbids the `style` attributes that maths needs, but lets a script set styles. */
export function applyStyles(root: ParentNode): void {
  for (const element of all(root, '[data-style]')) {
    element.style.cssText = element.dataset.style ?? '';
  }
}
