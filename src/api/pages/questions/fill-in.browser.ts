import { uncountedIn } from '#quiz/blanks/characters.ts';
import { all, one } from '../browser/dom.ts';
import { showReadings } from './fill-in-reading.browser.ts';
import { keyedFieldsWidget } from './keyed-fields.browser.ts';
import type { Widget } from './widget.browser.ts';

export function fillInWidget(question: HTMLElement): Widget {
  const fields = keyedFieldsWidget(question);
  for (const field of question.querySelectorAll<HTMLInputElement>('input.blank'))
    spareInvisibles(field);
  const updates = [...all(question, '.listed').map(bindList), showReadings(question)];
  const update = (): void => updates.forEach((each) => each());
  question.addEventListener('input', update);

  return {
    ...fields,
    write(answer) {
      fields.write(answer);
      update();
    },
  };
}

/** The browser would count invisible characters, and cut the end off a pasted answer. */
function spareInvisibles(field: HTMLInputElement): void {
  const limit = field.maxLength;
  field.addEventListener('beforeinput', ({ data }) => {
    const { value, selectionStart, selectionEnd } = field;
    const kept = value.slice(0, selectionStart ?? 0) + value.slice(selectionEnd ?? 0);
    let room = limit - kept.length + uncountedIn(kept);
    const taken = Array.from(data ?? '').filter(
      (each) => (room -= each.length - uncountedIn(each)) >= 0,
    );
    field.maxLength = limit + uncountedIn(kept + taken.join(''));
  });
}

/** Keeps a list's boxes and its hidden field equal. Returns what follows the field. */
function bindList(list: HTMLElement): () => void {
  const field = one(list, '[data-key]', HTMLInputElement);
  const boxes = [...list.querySelectorAll<HTMLInputElement>('label > input')];
  for (const box of boxes) {
    box.addEventListener('input', () => {
      field.value = boxes.flatMap(({ checked, value }) => (checked ? value : [])).join('\n');
      field.dispatchEvent(new Event('input'));
    });
  }
  return () => {
    for (const box of boxes) {
      const chosen = box.type === 'radio' ? [field.value] : field.value.split('\n');
      box.checked = chosen.includes(box.value);
    }
  };
}
