import { one } from '../browser/dom.ts';
import { storable, type Widget } from './widget.browser.ts';

export function essayWidget(question: HTMLElement): Widget {
  const area = one(question, 'textarea', HTMLTextAreaElement);
  return {
    read: () => (area.value.trim() === '' ? null : storable(area.value)),
    write: (answer) => (area.value = typeof answer === 'string' ? answer : ''),
    describe: (answer) => (typeof answer === 'string' ? [[answer]] : []),
  };
}
