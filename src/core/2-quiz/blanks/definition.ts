import { z } from 'zod';
import { decimal, flag, listOf, mapping, share, text, wholeNumber } from '../format/fields.ts';
import { QUIZ_LIMITS } from '../format/limits.ts';
import { LONGEST_UNIT } from './reading.ts';

export const USUAL_LENGTH = 100;

const KEYS_ERROR = {
  error: 'must be text, or a list of texts and of {answer, weight, hint, tolerance}',
};

const WrittenKey = z.object(
  {
    answer: text,
    weight: share(-1).optional(),
    hint: text.optional(),
    tolerance: text.optional(),
  },
  KEYS_ERROR,
);
export type WrittenKey = z.infer<typeof WrittenKey>;

const Unit = text
  .max(LONGEST_UNIT, { error: `must be at most ${LONGEST_UNIT} characters long` })
  .meta({ type: ['string', 'number'] });

const Units = z
  .record(Unit, text, { error: 'must map each unit to its multiplier, as in {m: 1, cm: 100}' })
  .refine((units) => Object.keys(units).length <= QUIZ_LIMITS.options, {
    error: `must have at most ${QUIZ_LIMITS.options} entries`,
  });

function oneOf<const Word extends string>(...words: Word[]): z.ZodType<Word> {
  return z.enum(words, { error: `must be one of ${words.join(', ')}` });
}

// A key with a default would change the fingerprint of every stored quiz, so new ones have none.
export const BlankDefinition = mapping({
  correct: z.union([text, listOf(z.union([text, WrittenKey], KEYS_ERROR))], KEYS_ERROR),
  options: listOf(text).optional(),
  maxlength: wholeNumber(1, QUIZ_LIMITS.blankLength).default(USUAL_LENGTH),
  placeholder: text.default(''),
  ignorecase: flag.default(true),
  trim: flag.default(true),
  partial_answer: flag.default(false),
  tolerance: text.optional(),
  weight: decimal(0, 1000).optional(),
  compare: oneOf('text', 'number', 'pattern', 'expression').optional(),
  match: oneOf('best', 'first').optional(),
  ticks: flag.optional(),
  decimal_comma: flag.optional(),
  unit: Unit.optional(),
  units: Units.optional(),
  unit_penalty: share(0).optional(),
  unit_penalty_of: oneOf('earned', 'blank').optional(),
});
export type BlankDefinition = z.infer<typeof BlankDefinition>;

export function keysOf({ correct }: BlankDefinition): WrittenKey[] {
  if (typeof correct === 'string') return [{ answer: correct }];
  return correct.map((key) => (typeof key === 'string' ? { answer: key } : key));
}
