import { z } from 'zod';
import { splitContext } from '#quiz/blanks/context.ts';
import { quote } from '#quiz/format/problem.ts';
import {
  type Answer,
  InvalidAnswer,
  partsOf,
  readEntries,
  readShape,
} from '#quiz/questions/contract.ts';
import { numbered, type Option, OptionId, optionWith } from '#quiz/questions/options.ts';
import type { FillInView } from '#quiz/types/fill-in.ts';
import type { Definition, View } from '#quiz/types/index.ts';
import { escapeHtml, htmlOf, inlineHtmlOf } from './html.ts';

/** One of our questions as the Canvas question that is nearest to it. */
export interface CanvasForm {
  fields: {
    question_type: string;
    question_text: string;
    answers?: object[];
    matches: object[] | null;
  };
  /** A stored answer as Canvas writes it. */
  echo(stored: Answer | undefined): unknown;
  /** Canvas's answer in our own shape, for the question to check. Blanks and pairs are merged. */
  convert(input: unknown, stored: Answer | undefined): unknown;
}

const LONGEST_ESSAY_BYTES = 16 * 1024;

const Scalar = z.union([z.string(), z.number().transform(String), z.null().transform(() => '')]);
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
  return blanks.every(({ options }) => options)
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

function blanksForm({ context, blanks }: FillInView, fields: CanvasForm['fields']): CanvasForm {
  const dropdowns = new Map<string, Option[]>();
  for (const { name, options } of blanks) {
    if (options) dropdowns.set(name, numbered(options, [...dropdowns.values()].flat().length + 1));
  }
  const isAllDropdowns = dropdowns.size === blanks.length;
  const names = blanks.map(({ name }) => name);
  const parts = splitContext(context, names);
  const bracketed = parts.map((part) => ('blank' in part ? `[${part.blank}]` : part.text)).join('');
  const answers = [...dropdowns].flatMap(([name, options]) =>
    options.map((option) => ({
      ...answerJson(option),
      html: escapeHtml(option.text),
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
        ...given.map(([name, value]) => [name, textOf(name, value)] as const),
      ]);
    },
  };
}

function answerJson({ id, text }: Option): object {
  return { id: Number(id), text, html: inlineHtmlOf(text) };
}

function matchJson({ id, text }: Option): object {
  return { match_id: Number(id), text };
}

function echoPairs(left: Option[], pairs: Map<string, string>): object[] {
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
