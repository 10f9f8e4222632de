import type { Answer } from '../browser/attempt-client.ts';
import { copyOf, one } from '../browser/dom.ts';
import { orderingWidget } from './ordering.browser.ts';

/** Reads and writes the controls of one question. It reports changes as `input` events. */
export interface Widget {
  read(): Answer;
  write(answer: Answer): void;
  /** An answer other than the one in the controls, as lines to read. */
  describe(answer: Answer): (Node | string)[][];
}

export function widgetOf(question: HTMLElement): Widget {
  switch (question.dataset.type) {
    case 'SingleChoice':
      return singleChoice(question);
    case 'MultipleChoice':
      return multipleChoice(question);
    case 'FillIn':
    case 'Matching':
      return keyedFields(question);
    case 'Ordering':
      return orderingWidget(question);
    default:
      return essay(question);
  }
}

function singleChoice(question: HTMLElement): Widget {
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
function multipleChoice(question: HTMLElement): Widget {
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

/** Blanks and pairs. A blank that the text names twice has two fields, which are kept equal. */
function keyedFields(question: HTMLElement): Widget {
  const fields = [...question.querySelectorAll<HTMLInputElement | HTMLSelectElement>('[data-key]')];
  const keyOf = (field: HTMLElement): string => field.dataset.key ?? '';
  for (const field of fields) {
    const twins = fields.filter((other) => other !== field && keyOf(other) === keyOf(field));
    field.addEventListener('input', () => twins.forEach((twin) => (twin.value = field.value)));
  }

  return {
    read() {
      const filled = fields.filter((field) => field.value !== '');
      const entries = filled.map((field) => [keyOf(field), storable(field.value)] as const);
      return entries.length > 0 ? Object.fromEntries(entries) : null;
    },
    write(answer) {
      const values = new Map<string, string>(Object.entries(answer ?? {}));
      for (const field of fields) field.value = values.get(keyOf(field)) ?? '';
    },
    describe: (answer) =>
      Object.entries<string>(answer ?? {}).map(([key, value]) => {
        const field = fields.find((each) => keyOf(each) === key);
        const options = field instanceof HTMLSelectElement ? [...field.options] : [];
        const text = options.find((option) => option.value === value)?.text ?? value;
        return [...labelOf(field), `: ${text}`];
      }),
  };
}

function labelOf(field: HTMLElement | undefined): (Node | string)[] {
  const id = field?.getAttribute('aria-labelledby');
  return id ? copyOf(document.getElementById(id)) : [field?.getAttribute('aria-label') ?? ''];
}

function essay(question: HTMLElement): Widget {
  const area = one(question, 'textarea', HTMLTextAreaElement);
  return {
    read: () => (area.value.trim() === '' ? null : storable(area.value)),
    write: (answer) => (area.value = typeof answer === 'string' ? answer : ''),
    describe: (answer) => (typeof answer === 'string' ? [[answer]] : []),
  };
}

/** Pasted text may hold a NUL or half a character, for which the server would refuse all of it. */
function storable(text: string): string {
  return text.replace(/[\0\p{Surrogate}]/gu, '');
}
