// GIFT and Aiken have no setting for shuffling, and Moodle shuffles whatever the choices say.

import type { Content } from './bank.ts';
import type { Answer } from './moodle/answers.ts';
import { choiceQuestion } from './moodle/questions.ts';
import type { Prose } from './text/prose.ts';

const LABEL = /^\(?([a-z])\\?[.)] /i;
const ONLY_LETTERS =
  /^(?:\p{L}{1,10} )?[a-e](?:(?:,| \p{L}{1,3}| &) [b-f]){1,4}(?: \p{L}{1,10}){0,3}\.?$/iu;
const OTHERS_ABOVE = /\b(all|none|both|neither) of the above\b/i;

const letterAt = (place: number): string => String.fromCharCode(65 + (place % 26));

/** Shuffled, unless the texts rely on their order. */
export function typedChoices(
  prose: Prose,
  text: string,
  given: Answer[],
  single: boolean,
): Content {
  const hasLabels = given.every(
    (each, place) => LABEL.exec(each.text)?.[1]?.toUpperCase() === letterAt(place),
  );
  // "A and B" may also be about sets or vitamins, but then the first choices have such letters too.
  const citing = given.findIndex((each) => ONLY_LETTERS.test(each.text));
  const needsLabels =
    !hasLabels && citing > 1 && !given.slice(0, 2).some((each) => /(^| )[a-f]$/i.test(each.text));
  const shuffle = !hasLabels && !needsLabels && !given.some((each) => OTHERS_ABOVE.test(each.text));
  if (!shuffle)
    prose.note(
      'Its choices rely on their order, so they are not shuffled. Moodle would have shuffled them.',
    );
  const answers = given.map((each, place) =>
    needsLabels ? { ...each, text: `${letterAt(place)}) ${each.text}` } : each,
  );
  return choiceQuestion(prose, { text, answers, single, shuffle });
}
