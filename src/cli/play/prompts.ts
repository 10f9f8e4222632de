import { checkbox, input, select } from '@inquirer/prompts';
import type { Option } from '#quiz/questions/options.ts';
import type { Asker } from '#quiz/questions/question-type.ts';
import { harmless, styled } from '../terminal.ts';

/** No option's id is empty. */
const NOTHING = '';
const PAGE_SIZE = 12;

export const terminal: Asker = {
  note: (text) => console.log(styled('dim', harmless(text))),

  showBlanks(parts) {
    const shown = parts.map((part) =>
      'blank' in part ? styled('cyan', `[${harmless(part.blank)}]`) : harmless(part.text),
    );
    console.log(`${shown.join('').trim()}\n`);
  },

  chooseOne(prompt, options, earlier, maySkip = true) {
    const choices = options.map(choiceOf);
    if (maySkip) choices.push({ name: '(no answer)', value: NOTHING });
    return select({ message: harmless(prompt), choices, default: earlier, pageSize: PAGE_SIZE });
  },

  async chooseMany(options, earlier) {
    const choices = options.map((option) => ({
      ...choiceOf(option),
      checked: earlier?.includes(option.id),
    }));
    const ticks = await checkbox({
      message: 'Choose all that apply',
      choices: [
        ...choices,
        { name: '(none of these)', value: NOTHING, checked: earlier?.length === 0 },
      ],
      pageSize: PAGE_SIZE,
      validate: (ticked) =>
        ticked.length === 1 ||
        ticked.every(({ value }) => value !== NOTHING) ||
        '"None of these" stands alone.',
    });
    return ticks.length === 0 ? undefined : ticks.filter((id) => id !== NOTHING);
  },

  type: (prompt, earlier, maxlength = Infinity) =>
    input({
      message: harmless(prompt),
      default: earlier,
      prefill: 'editable',
      validate: (value) => value.length <= maxlength || `At most ${maxlength} characters.`,
    }),
};

function choiceOf({ id, text }: Option): { name: string; value: string } {
  return { name: harmless(text.trim()), value: id };
}
