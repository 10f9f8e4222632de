// Aiken: a statement, lettered choices, and a line that names the right one.

import { QUIZ_LIMITS } from '../format/limits.ts';
import { questionsOf, type Written } from './aiken-layout.ts';
import type { Bank, Converted } from './bank.ts';
import { Unsupported } from './limits.ts';
import type { Answer } from './moodle/answers.ts';
import { isOtherNotation } from './other-notations.ts';
import type { Prose } from './text/prose.ts';
import { typedChoices } from './typed-choices.ts';

const SAMPLE_LENGTH = 64 * 1024;

const LETTERS = /^\(?[A-Z]\)?(?:(?:[\s,;&/]|and)+[A-Z])*\.?$/;

export function isAiken(text: string): boolean {
  const sample = text.slice(0, SAMPLE_LENGTH);
  if (isOtherNotation(sample)) return false;
  const inAnswers = [...questionsOf(sample)]
    .filter(({ choices, key = '' }) => choices.length > 1 && /^\(?[A-Z]\b/i.test(key))
    .reduce((lines, { choices }) => lines + choices.length + 1, 0);
  // A manual may quote a question.
  return 10 * inAnswers > (sample.match(/\S.*/g) ?? []).length;
}

export async function readAiken(text: string, bank: Bank): Promise<void> {
  for (const question of questionsOf(text)) {
    const name = question.statement.join(' ').trim();
    await bank.add(name, (prose) => convert(question, prose));
  }
}

async function convert(question: Written, prose: Prose): Promise<Converted> {
  const { statement, choices, key, explanation = [] } = question;
  if (choices.length < 2)
    throw new Unsupported('It has fewer than two choices, such as "A. Text".');
  if (choices.length > QUIZ_LIMITS.options)
    throw new Unsupported(`It has more than ${QUIZ_LIMITS.options} choices.`);
  if (key === undefined) throw new Unsupported('It has no "ANSWER:" line.');
  const labels = choices.map(({ label }) => label.toUpperCase());
  const right = rightPlaces(key, labels, prose);
  const texts = [statement, ...choices.map(({ lines }) => lines)];
  if (texts.some((lines) => lines.filter(Boolean).length > 1))
    prose.note('A text of several lines is kept whole. Moodle would have cut it.');

  const isSingle = right.length === 1;
  const answers: Answer[] = [];
  for (const [place, { lines }] of choices.entries()) {
    const sign = right.includes(place) ? 1 : isSingle ? 0 : -1;
    answers.push({ text: await prose.plain(lines.join('\n')), fraction: sign / right.length });
  }
  const content = typedChoices(prose, await prose.plain(statement.join('\n')), answers, isSingle);
  const feedback = await prose.plain(explanation.join('\n'));
  if (feedback) prose.note('What follows its "ANSWER:" line has become its feedback.');
  return { content: { ...content, feedback: feedback || undefined } };
}

function rightPlaces(key: string, labels: string[], prose: Prose): number[] {
  const named =
    key.length < 100 && LETTERS.test(key)
      ? key.match(/[A-Z]/g)
      : /^\(?([A-Z])(?![\p{L}\p{N}])/iu.exec(key)?.slice(1);
  if (!named) throw new Unsupported('Its "ANSWER:" line names no letter.');
  const letters = [...new Set(named.map((letter) => letter.toUpperCase()))];
  if (letters.length > 1)
    prose.note(
      'Its "ANSWER:" line names several choices, so students tick them all. Moodle would have taken the first.',
    );
  return letters.map((letter) => {
    const place = letter.charCodeAt(0) - 'A'.charCodeAt(0);
    const isUnique = labels.filter((label) => label === letter).length === 1;
    if (isUnique && labels[place] !== letter) {
      prose.note(
        'Its letters are out of order, and the choice with the named letter is right. Moodle would have counted from the top.',
      );
      return labels.indexOf(letter);
    }
    if (place >= labels.length)
      throw new Unsupported(`Its answer is ${letter}, and it has no such choice.`);
    return place;
  });
}
