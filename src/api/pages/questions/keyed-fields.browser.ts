import { withoutInvisibles } from '#quiz/blanks/characters.ts';
import { copyOf } from '../browser/dom.ts';
import { storable, type Widget } from './widget.browser.ts';

/** Blanks and pairs. A blank that the text names twice has two fields, which are kept equal. */
export function keyedFieldsWidget(question: HTMLElement): Widget {
  const fields = [...question.querySelectorAll<HTMLInputElement | HTMLSelectElement>('[data-key]')];
  const keyOf = (field: HTMLElement): string => field.dataset.key ?? '';
  for (const field of fields) {
    const twins = fields.filter((other) => other !== field && keyOf(other) === keyOf(field));
    field.addEventListener('input', () => twins.forEach((twin) => (twin.value = field.value)));
  }

  return {
    read() {
      const filled = fields.filter((field) => withoutInvisibles(field.value) !== '');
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
        return [...labelOf(field), `: ${text.replaceAll('\n', ', ')}`];
      }),
  };
}

function labelOf(field: HTMLElement | undefined): (Node | string)[] {
  const id = field?.getAttribute('aria-labelledby');
  return id
    ? copyOf(document.getElementById(id))
    : [field?.getAttribute('aria-label') ?? field?.dataset.label ?? ''];
}
