// From Canvas's fields to a question that gives each answer the share that Canvas gives it.

import { quote } from '../../format/problem.ts';
import { identity } from '../../questions/options.ts';
import type { Content, Converted } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import { type Key, typedBlank, withOneBlank } from '../qti/blanks.ts';
import { formulaQuestion } from '../qti/calculated.ts';
import { keyOf, marginOf } from '../qti/numbers.ts';
import { numberQuestion } from '../qti/numerical.ts';
import { paragraphs, VERDICTS } from '../qti/wording.ts';
import type { CanvasAnswer, CanvasFields } from './fields.ts';
import type { Texts } from './texts.ts';
import { blanksQuestion, hintOf, typedKeys } from './write-blanks.ts';

export async function writeQuestion(
  fields: CanvasFields,
  texts: Texts,
  shuffles: boolean,
): Promise<Converted> {
  const hasKey = fields.type !== 'essay_question' && fields.type !== 'text_only_question';
  if (hasKey && fields.answers.length === 0) throw new Unsupported('"answers" is missing.');
  const converted = await convert(fields, texts, shuffles);
  return {
    ...converted,
    content: { ...converted.content, feedback: await feedbackOf(fields, texts) },
  };
}

async function convert(fields: CanvasFields, texts: Texts, shuffles: boolean): Promise<Converted> {
  const { type, html, answers } = fields;
  switch (type) {
    case 'multiple_choice_question':
    case 'true_false_question':
    case 'multiple_answers_question':
      return { content: await choiceQuestion(fields, texts, shuffles) };
    case 'short_answer_question': {
      const blank = typedBlank(await typedKeys(answers, texts), {}, texts.prose);
      return withOneBlank(await texts.markdown(html), blank);
    }
    case 'fill_in_multiple_blanks_question':
    case 'multiple_dropdowns_question':
      return { content: await blanksQuestion(fields, texts, shuffles) };
    case 'matching_question':
      return { content: await matchingQuestion(fields, texts) };
    case 'numerical_question': {
      const keys: Key[] = [];
      for (const answer of answers)
        keys.push({ ...numberKey(answer), hint: await hintOf(answer, texts) });
      return numberQuestion(await texts.markdown(html), keys);
    }
    case 'calculated_question':
      if (!answers.every(({ set }) => set))
        throw new Unsupported('Each of its "answers" needs "variables": no formula is worked out.');
      return formulaQuestion(texts, {
        html,
        sets: answers.flatMap(({ set }) => set ?? []),
        formulas: fields.formulas,
        tolerance: marginOf(fields.tolerance),
      });
    case 'essay_question':
      return { content: { type: 'OpenQuestion', text: await texts.markdown(html) } };
    case 'text_only_question':
      return { content: { type: 'Text', text: await texts.markdown(html) } };
  }
}

async function choiceQuestion(
  { type, html, answers }: CanvasFields,
  texts: Texts,
  shuffles: boolean,
): Promise<Content> {
  const hasNoKey = !answers.some(({ isRight }) => isRight);
  if (hasNoKey && type === 'true_false_question')
    throw new Unsupported('One of its "answers" needs the weight 100.');
  if (hasNoKey)
    texts.notes.add('No answer has the weight 100, so the first is right, as in Canvas.');

  const kept = new Map<string, { text: string; isRight: boolean; hint?: string }>();
  for (const [place, answer] of answers.entries()) {
    const text = await texts.fromRich(answer);
    const isRight = hasNoKey ? place === 0 : answer.isRight;
    const twin = kept.get(identity(text));
    if (text === '' && isRight) throw new Unsupported('Its right choice is empty.');
    if (text === '' || twin) texts.notes.add('An empty or repeated choice is left out.');
    if (text !== '' && (!twin || isRight))
      kept.set(identity(text), { text, isRight, hint: await hintOf(answer, texts) });
  }
  const isSingle = type !== 'multiple_answers_question';
  const isAnyOf = isSingle && [...kept.values()].filter(({ isRight }) => isRight).length > 1;
  return {
    type: isSingle ? 'SingleChoice' : 'MultipleChoice',
    text: await texts.markdown(html),
    choices: [...kept.values()].map(({ text, isRight, hint }) => ({
      text,
      correct: (isRight && !isAnyOf) || undefined,
      weight: isRight && isAnyOf ? '100%' : undefined,
      hint,
    })),
    partial_answer: !isSingle || undefined,
    shuffle: shuffles && type !== 'true_false_question' && undefined,
  };
}

async function matchingQuestion(fields: CanvasFields, texts: Texts): Promise<Content> {
  const plain = (text = ''): Promise<string> => texts.fromRich({ text, html: '' });
  const left: string[] = [];
  const right: string[] = [];
  for (const answer of fields.answers) {
    left.push(await texts.fromRich(answer));
    right.push(await plain(answer.match));
  }
  if ([...left, ...right].includes(''))
    throw new Unsupported('Each answer needs "answer_match_left" and "answer_match_right".');
  const distractors = new Set<string>();
  for (const text of fields.distractors) distractors.add(await plain(text));
  for (const text of right) distractors.delete(text);
  return {
    type: 'Matching',
    text: await texts.markdown(fields.html),
    labels: ['Item', 'Match'],
    left,
    right,
    distractors: distractors.size > 0 ? [...distractors] : undefined,
    partial_answer: true,
  };
}

function numberKey({ number, text }: CanvasAnswer): Key {
  const valueOf = (written: string): string => {
    const value = keyOf(written);
    if (value === undefined) throw new Unsupported(`Its answer ${quote(written)} is no number.`);
    return value;
  };
  switch (number?.kind) {
    case undefined:
      return { answer: valueOf(text) };
    case 'exact_answer':
      return { answer: valueOf(number.exact), tolerance: marginOf(number.margin) };
    case 'range_answer': {
      const ends = [number.start, number.end].map(valueOf).sort((a, b) => Number(a) - Number(b));
      return { answer: [...new Set(ends)].join(' to ') };
    }
    case 'precision_answer':
      return {
        answer: valueOf(number.approximate),
        tolerance: `${valueOf(number.precision)} leading digits`,
      };
  }
}

/** The review has one text for everyone, so the others stand in it under headings. */
async function feedbackOf(fields: CanvasFields, texts: Texts): Promise<string | undefined> {
  const parts: (string | undefined)[] = [await texts.fromRich(fields.neutral)];
  for (const row of fields.type === 'matching_question' ? fields.answers : []) {
    const hint = await hintOf(row, texts);
    if (hint && !parts[0]?.includes(hint)) parts.push(`${await texts.fromRich(row)} → ${hint}`);
  }
  for (const verdict of ['right', 'wrong'] as const) {
    const text = await texts.fromRich(fields[verdict]);
    if (text) parts.push(VERDICTS[verdict], text);
  }
  return paragraphs(parts);
}
