// From a question to Canvas's fields, as far as they can say it.

import { splitContext } from '../../blanks/context.ts';
import { type BlankDefinition, keysOf, type WrittenKey } from '../../blanks/definition.ts';
import { endsOf } from '../../blanks/tolerances.ts';
import type { Question } from '../../quizzes/quiz.ts';
import type { FillIn } from '../../types/fill-in.ts';
import type { Definition } from '../../types/index.ts';
import { setsOfScript } from '../qti/calculated.ts';
import { VERDICTS } from '../qti/wording.ts';
import {
  BLANK_PREFIX,
  type CanvasAnswer,
  type CanvasFields,
  NO_FIELDS,
  NO_TEXT,
  type NumberKey,
} from './fields.ts';
import type { Texts } from './texts.ts';

type Source = Pick<Question, 'definition' | 'script'>;

export function isTrueOrFalse(definition: Definition): boolean {
  if (definition.type !== 'SingleChoice') return false;
  const words = definition.choices.map(({ text }) => text.toLowerCase());
  return words.sort().join() === 'false,true';
}

export function readQuestion(question: Source, texts: Texts): CanvasFields {
  const { text, feedback = '' } = question.definition;
  const [rest, wrong] = splitAt(feedback, VERDICTS.wrong);
  const [neutral, right] = splitAt(rest, VERDICTS.right);
  return {
    ...NO_FIELDS,
    html: texts.html(text),
    neutral: texts.rich(neutral),
    right: texts.rich(right),
    wrong: texts.rich(wrong),
    ...fieldsOf(question, texts),
  };
}

function splitAt(text: string, heading: string): [string, string] {
  const start = `\n\n${text}`.indexOf(`\n\n${heading}\n\n`);
  if (start === -1) return [text, ''];
  return [text.slice(0, start).trimEnd(), text.slice(start + heading.length + 2)];
}

function fieldsOf({ definition, script }: Source, texts: Texts): Partial<CanvasFields> {
  switch (definition.type) {
    case 'SingleChoice':
    case 'MultipleChoice': {
      const isSingle = definition.type === 'SingleChoice';
      const single = isTrueOrFalse(definition) ? 'true_false_question' : 'multiple_choice_question';
      return {
        type: isSingle ? single : 'multiple_answers_question',
        answers: definition.choices.map(({ text, correct, weight = 0, hint }) => ({
          ...texts.rich(text),
          isRight: correct === true || (isSingle ? weight === 1 : weight > 0),
          comment: texts.rich(hint),
        })),
      };
    }
    case 'FillIn':
      return blanksOf(definition, script, texts);
    case 'Matching':
      return {
        ...rowsOf(definition.left, definition.right, texts),
        distractors: (definition.distractors ?? []).map((text) => texts.rich(text).text),
      };
    case 'Ordering': {
      const places = definition.items.map((_, place) => String(place + 1));
      return rowsOf(places, definition.items, texts);
    }
    case 'OpenQuestion':
      return { type: 'essay_question' };
    case 'Text':
      return { type: 'text_only_question' };
  }
}

function rowsOf(left: string[], right: string[], texts: Texts): Partial<CanvasFields> {
  return {
    type: 'matching_question',
    answers: left.map((text, row) => ({
      ...texts.rich(text),
      isRight: true,
      match: texts.rich(right[row]).text,
    })),
  };
}

function blanksOf(
  { text, context, items }: FillIn,
  script: Source['script'],
  texts: Texts,
): Partial<CanvasFields> {
  const only = context === 'ANSWER' ? items.ANSWER : undefined;
  if (only && !only.options) {
    const sets = script && setsOfScript(script.source);
    if (sets)
      return {
        type: 'calculated_question',
        html: texts.html(text.replace(/(?<!\\)\$\{(\w+)\}/g, '[$1]')),
        answers: sets.map((set) => ({ ...NO_TEXT, isRight: true, set })),
        tolerance: only.tolerance ?? '',
      };
    const isNumerical = only.compare === 'number' && !script;
    return {
      type: isNumerical ? 'numerical_question' : 'short_answer_question',
      answers: answersOf(only, texts, isNumerical),
    };
  }

  const idOf = (name: string): string =>
    name.startsWith(BLANK_PREFIX) ? name.slice(BLANK_PREFIX.length) : name;
  const bracketed = splitContext(context, Object.keys(items))
    .map((part) => ('blank' in part ? `[${idOf(part.blank)}]` : part.text))
    .join('');
  const hasMenus = Object.values(items).every(({ options }) => options);
  return {
    type: hasMenus ? 'multiple_dropdowns_question' : 'fill_in_multiple_blanks_question',
    html: texts.html([text, bracketed].filter(Boolean).join('\n\n')),
    answers: Object.entries(items).flatMap(([name, blank]) =>
      answersOf(hasMenus ? blank : { ...blank, options: undefined }, texts, false).map(
        (answer) => ({ ...answer, blank: idOf(name) }),
      ),
    ),
  };
}

function answersOf(blank: BlankDefinition, texts: Texts, isNumerical: boolean): CanvasAnswer[] {
  const keys = keysOf(blank);
  const isRight = ({ weight = 1 }: WrittenKey): boolean => weight === 1;
  const listed = blank.options?.map(
    (option) => keys.find(({ answer }) => answer === option) ?? { answer: option, weight: 0 },
  );
  return (listed ?? keys.filter(isRight)).map((key: WrittenKey) => ({
    text: key.answer,
    html: '',
    isRight: isRight(key),
    comment: texts.rich(key.hint),
    ...(isNumerical && { number: numberOf(key.answer, key.tolerance ?? blank.tolerance) }),
  }));
}

function numberOf(answer: string, tolerance = '0'): NumberKey {
  const ends = endsOf(answer);
  if (ends) return { kind: 'range_answer', start: ends[0], end: ends[1] };
  const precision = /^(\d+) (leading )?digits$/.exec(tolerance)?.[1];
  if (precision) return { kind: 'precision_answer', approximate: answer, precision };
  return { kind: 'exact_answer', exact: answer, margin: tolerance };
}
