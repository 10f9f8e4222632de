import { copyOf, one } from '../browser/dom.ts';
import type { Widget } from './widget.browser.ts';

export function singleChoiceWidget(question: HTMLElement): Widget {
  const radios = [...question.querySelectorAll('input')];
  return {
    read: () => radios.find((radio) => radio.checked)?.value ?? null,
    write(answer) {
      for (const radio of radios) radio.checked = radio.value === answer;
    },
    describe: (answer) => radios.filter((radio) => radio.value === answer).map(captionOf),
  };
}

/** "None of these" is the empty list, which differs from no answer. */
export function multipleChoiceWidget(question: HTMLElement): Widget {
  const none = one(question, '[data-none]', HTMLInputElement);
  const boxes = [...question.querySelectorAll('input')].filter((box) => box !== none);
  none.addEventListener('input', () => boxes.forEach((box) => (box.checked = false)));
  for (const box of boxes) box.addEventListener('input', () => (none.checked = false));

  return {
    read() {
      const ticks = boxes.filter((box) => box.checked).map((box) => box.value);
      return ticks.length > 0 || none.checked ? ticks : null;
    },
    write(answer) {
      const ticks = Array.isArray(answer) ? answer : undefined;
      none.checked = ticks?.length === 0;
      for (const box of boxes) box.checked = ticks?.includes(box.value) ?? false;
    },
    describe(answer) {
      if (!Array.isArray(answer)) return [];
      const ticked = boxes.filter((box) => answer.includes(box.value));
      return (ticked.length > 0 ? ticked : [none]).map(captionOf);
    },
  };
}

function captionOf(choice: HTMLInputElement): Node[] {
  return copyOf(choice.nextElementSibling);
}
