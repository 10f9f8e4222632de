// Moodle's "combined feedback" is a text for each outcome: right, partly right and wrong.

import { type Answer, isAbout } from './answers.ts';
import type { Fields } from './fields.ts';
import { sourceOf } from './formats.ts';

const OUTCOMES = [
  ['correctfeedback', '✓'],
  ['partiallycorrectfeedback', '(✓)'],
  ['incorrectfeedback', '✗'],
] as const;

/** "Your answer is correct." and its kin, which a review says by itself. */
const VERDICT =
  /corr?e[ct]|richtig|falsch|juist|esatt|errat|sbagliat|poprawn|správn|rätt|riktig|rigtig|oikein|väärin|helyes|doğru|yanlış|benar|salah|đúng|верн|правильн|σωστ|λάθος|صحيح|נכונ|正解|正确|正確|정답|^(ok|ko|wrong)\W*$/i;
const LONGEST_VERDICT = 45;

async function outcomesOf(fields: Fields): Promise<string[]> {
  const texts: string[] = [];
  for (const [name] of OUTCOMES) {
    const text = await fields.markdown(fields.question.child(name));
    const isStock =
      text.length <= LONGEST_VERDICT && VERDICT.test(text) && !/[\d:,]|\. /.test(text);
    texts.push(isStock ? '' : text);
  }
  return texts;
}

/** A single choice settles the outcome, so that its text can be the choice's hint. */
export async function withOutcomes(fields: Fields, answers: Answer[]): Promise<Answer[]> {
  const [right, partly, wrong] = await outcomesOf(fields);
  return answers.map((answer) => {
    const outcome = isAbout(answer.fraction, 1) ? right : answer.fraction > 0 ? partly : wrong;
    return { ...answer, feedback: [answer.feedback, outcome].filter(Boolean).join('\n\n') };
  });
}

/** What every student reads in the review. `converted` is the general feedback, if that is at hand. */
export async function feedbackOf(fields: Fields, converted?: string): Promise<string | undefined> {
  const { question, prose } = fields;
  if (question.children('hint').some((hint) => sourceOf(hint) !== ''))
    prose.note('Its hints for further tries are left out, since a question is answered once.');
  const areHints = question.attributes.type === 'multichoice' && fields.flag('single', true);
  const outcomes = (areHints ? [] : await outcomesOf(fields)).flatMap((text, index) =>
    text ? `${OUTCOMES[index]?.[1]}${text.includes('\n') ? '\n\n' : ' '}${text}` : [],
  );
  if (outcomes.length > 0)
    prose.note('Its feedback for a right (✓) or a wrong (✗) answer is shown to every student.');
  const general = converted ?? (await fields.markdown(question.child('generalfeedback')));
  return [general, ...outcomes].filter(Boolean).join('\n\n') || undefined;
}
