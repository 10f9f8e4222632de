import { all } from './dom.ts';

/** What every page with a script gets. */
export function enhance(): void {
  applyStyles(document);
  for (const time of document.querySelectorAll('time')) {
    const format = { dateStyle: 'medium', timeStyle: 'short' } as const;
    time.textContent = new Date(time.dateTime).toLocaleString(
      document.documentElement.lang,
      format,
    );
  }
  document.querySelector<HTMLFormElement>('form[data-send-at-once]')?.submit();
}

/** Our policy forbids the `style` attributes that maths needs, but lets a script set styles. */
export function applyStyles(root: ParentNode): void {
  for (const element of all(root, '[data-style]')) {
    element.style.cssText = element.dataset.style ?? '';
  }
}
