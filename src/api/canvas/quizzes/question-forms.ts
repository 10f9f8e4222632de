import { z } from 'zod';
import { quote } from '#quiz/format/problem.ts';
import { type Answer, InvalidAnswer, partsOf, readShape } from '#quiz/questions/contract.ts';
import { numbered, type Option, OptionId } from '#quiz/questions/options.ts';
import type { Definition, View } from '#quiz/types/index.ts';
import { blanksForm } from './blanks-form.ts';
import {
  answerJson,
  type CanvasForm,
  type EchoJson,
  type MatchJson,
  Scalar,
} from './canvas-form.ts';
import { escapeHtml, htmlOf } from './html.ts';

export type { CanvasForm };

const LONGEST_ESSAY_BYTES = 16 * 1024;

const Pairs = z.array(z.object({ answer_id: OptionId, match_id: Scalar.default('') }));

const CANVAS_TYPES = {
  SingleChoice: 'multiple_choice_question',
  MultipleChoice: 'multiple_answers_question',
  FillIn: 'fill_in_multiple_blanks_question',
  Ordering: 'matching_question',
  Matching: 'matching_question',
  OpenQuestion: 'essay_question',
  Text: 'text_only_question',
};

export function canvasTypeOf(question: View | Definition): string {
  if (question.type !== 'FillIn') return CANVAS_TYPES[question.type];
  const blanks = 'blanks' in question ? question.blanks : Object.values(question.items);
  return blanks.every(({ options, ticks }) => options && !ticks)
    ? 'multiple_dropdowns_question'
    : CANVAS_TYPES.FillIn;
}

export function formOf(view: View): CanvasForm {
  const fields = {
    question_type: canvasTypeOf(view),
    question_text: htmlOf(view.text),
    matches: null,
  };

  switch (view.type) {
    case 'SingleChoice':
      return {
        fields: { ...fields, answers: view.choices.map(answerJson) },
        echo: (stored) => (stored === undefined ? null : Number(stored)),
        convert: (input) => (input === '' ? null : input),
      };
    case 'MultipleChoice':
      return {
        fields: { ...fields, answers: view.choices.map(answerJson) },
        echo: (stored) => stored ?? [],
        // An empty list vanishes from a form.
        convert: (input) => input ?? [],
      };
    case 'FillIn':
      return blanksForm(view, fields);
    case 'Matching':
      return {
        fields: {
          ...fields,
          answers: view.left.map(answerJson),
          matches: view.right.map(matchJson),
        },
        echo: (stored) => echoPairs(view.left, partsOf(stored)),
        convert: (input, stored) =>
          Object.fromEntries(mergePairs(view.left, partsOf(stored), input)),
      };
    case 'Ordering': {
      // Their ids follow the items', so that the two cannot be mistaken for each other.
      const positions = numbered(
        view.items.map((_, index) => String(index + 1)),
        view.items.length + 1,
      );
      const placed = (stored: Answer | undefined): Map<string, string> =>
        new Map(positions.map(({ id }, index) => [id, Object.values(stored ?? [])[index] ?? '']));
      return {
        fields: {
          ...fields,
          answers: positions.map(answerJson),
          matches: view.items.map(matchJson),
        },
        echo: (stored) => echoPairs(positions, placed(stored)),
        convert(input, stored) {
          const pairs = mergePairs(positions, placed(stored), input);
          return positions.map(({ id }) => pairs.get(id) ?? '');
        },
      };
    }
    case 'Text':
      // Canvas's clients may send an answer for every question, and it ignores this one's.
      return { fields, echo: () => null, convert: () => null };
    case 'OpenQuestion':
      return {
        fields,
        // It is stored as typed. A client shows it as HTML, so what would be a tag is escaped.
        echo: (stored) =>
          typeof stored === 'string' && /<[a-z/!?]/i.test(stored)
            ? escapeHtml(stored)
            : (stored ?? null),
        convert(input) {
          if (typeof input !== 'string' || Buffer.byteLength(input) <= LONGEST_ESSAY_BYTES)
            return input;
          throw new InvalidAnswer('is longer than 16 kB');
        },
      };
  }
}

function matchJson({ id, text }: Option): MatchJson {
  return { match_id: Number(id), text };
}

function echoPairs(left: Option[], pairs: Map<string, string>): EchoJson {
  return left.map(({ id }) => ({ answer_id: id, match_id: pairs.get(id) || null }));
}

function mergePairs(
  left: Option[],
  earlier: Map<string, string>,
  input: unknown,
): Map<string, string> {
  const pairs = new Map(earlier);
  for (const { answer_id, match_id } of readShape(
    Pairs,
    input,
    'a list of {answer_id, match_id}',
  )) {
    if (!left.some(({ id }) => id === answer_id))
      throw new InvalidAnswer(`names ${quote(answer_id)}, which is no answer_id of it`);
    if (match_id === '') pairs.delete(answer_id);
    else pairs.set(answer_id, match_id);
  }
  return pairs;
}
