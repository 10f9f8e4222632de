import { splitAtMaths, splitContext } from '#quiz/blanks/context.ts';
import { ticksOf } from '#quiz/blanks/rule.ts';
import type { BlankView } from '#quiz/blanks/view.ts';
import { partsOf, readEntries } from '#quiz/questions/contract.ts';
import { numbered, type Option, optionWith } from '#quiz/questions/options.ts';
import type { FillInView } from '#quiz/types/fill-in.ts';
import { answerJson, type CanvasForm, Scalar } from './canvas-form.ts';
import { escapeHtml, htmlOf, inlineHtmlOf } from './html.ts';

export function blanksForm(
  { context, blanks }: FillInView,
  fields: CanvasForm['fields'],
): CanvasForm {
  const dropdowns = new Map<string, Option[]>();
  for (const { name, options } of blanks) {
    if (options) dropdowns.set(name, numbered(options, [...dropdowns.values()].flat().length + 1));
  }
  const isAllDropdowns = dropdowns.size === blanks.length && !blanks.some(({ ticks }) => ticks);
  const names = blanks.map(({ name }) => name);
  const parts = splitContext(context, names);
  const viewOf = (name: string): BlankView | undefined => blanks[names.indexOf(name)];
  const place = (name: string): string => `[${name}] ${viewOf(name)?.unit ?? ''}`.trimEnd();
  const bracketed = parts.map((part) => ('blank' in part ? place(part.blank) : part.text)).join('');
  const answers = [...dropdowns].flatMap(([name, options]) =>
    options.map((option) => ({
      ...answerJson(option),
      html: htmlOfOption(option.text),
      blank_id: name,
    })),
  );

  /** Among typed blanks, a dropdown takes an option's text, or else its id. */
  function textOf(name: string, given: string): string {
    const options = dropdowns.get(name);
    if (
      !options ||
      given === '' ||
      (!isAllDropdowns && options.some((option) => option.text === given))
    )
      return given;
    return optionWith(options, given).text;
  }

  return {
    fields: {
      ...fields,
      question_text: `${fields.question_text}\n${htmlOf(bracketed)}`,
      answers: answers.length > 0 ? answers : undefined,
    },
    echo(stored) {
      const echoed = blanks.map(({ name }) => {
        const typed = partsOf(stored).get(name);
        const option = dropdowns.get(name)?.find((each) => each.text === typed);
        return [name, (isAllDropdowns ? option?.id : typed) ?? null] as const;
      });
      return Object.fromEntries(echoed);
    },
    convert(input, stored) {
      const given = readEntries(Scalar, input, 'an object of blank names to answers');
      return Object.fromEntries([
        ...partsOf(stored),
        ...given.map(([name, value]) => {
          const texts = viewOf(name)?.ticks ? ticksOf(value) : [value];
          return [name, texts.map((text) => textOf(name, text)).join('\n')] as const;
        }),
      ]);
    },
  };
}

function htmlOfOption(text: string): string {
  return splitAtMaths(text)
    .map((piece, index) => (index % 2 ? inlineHtmlOf(piece) : escapeHtml(piece)))
    .join('');
}
