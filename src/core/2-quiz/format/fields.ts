import { z } from 'zod';
import { QUIZ_LIMITS } from './limits.ts';

// YAML scalars arrive as the strings that the author typed, so that `007` and `no` stay text.
// Each field also reads its own output, which lets the same schemas check a stored quiz.

/** An editor's YAML parser gives scalars their types, so its schema must allow them all. */
const ANY_SCALAR = { type: ['string', 'number', 'boolean', 'null'] };

const anyText = z.string({ error: 'must be text' }).max(QUIZ_LIMITS.textLength, {
  error: `must be at most ${QUIZ_LIMITS.textLength} characters long`,
});

export const text = anyText.meta(ANY_SCALAR);

export const filledText = anyText.regex(/\S/, { error: 'must not be empty' }).meta(ANY_SCALAR);

const FLAG_WORDS = '^([Tt]rue|TRUE|[Ff]alse|FALSE|[Yy]es|YES|[Nn]o|NO|[Oo]n|ON|[Oo]ff|OFF)$';
const FLAG_ERROR = { error: 'must be true or false' };

export const flag = z.union(
  [
    z.boolean(),
    z
      .stringbool({ truthy: ['true', 'yes', 'on'], falsy: ['false', 'no', 'off'] })
      .meta({ pattern: FLAG_WORDS }),
  ],
  FLAG_ERROR,
);

export const flagOrVariable = z.union(
  [flag, z.string().regex(/^\$\{?[^\s${}]+\}?$/, FLAG_ERROR)],
  FLAG_ERROR,
);

export function wholeNumber(min: number, max: number): z.ZodType<number> {
  const message = { error: `must be a whole number from ${min} to ${max}` };
  const typed = z.string().regex(/^\+?\d+(\.0*)?$/, message);
  return z
    .union([z.int(), typed.transform(Number)], message)
    .refine((value) => value >= min && value <= max, message);
}

const SHARE = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)) ?(?:(%)|\/ ?(\d+))?$/;

/** Reads `25%`, `1/3` or `0.25`. NaN for anything else. */
export function parseShare(written: string): number {
  const [, amount, percent, divisor = 1] = SHARE.exec(written.trim().replace('−', '-')) ?? [];
  return Number(amount) / (percent ? 100 : Number(divisor));
}

/** A part of the whole, from `least` to 1. */
export function share(least: 0 | -1): z.ZodType<number> {
  const message = { error: `must be a share from ${100 * least}% to 100%, such as 50% or 1/3` };
  return z
    .union([z.number(), z.string().transform(parseShare)], message)
    .refine((value) => value >= least && value <= 1, message);
}

/** A number with at most two decimals. */
export function decimal(min: number, max: number): z.ZodType<number> {
  const message = { error: `must be a number from ${min} to ${max}, with at most two decimals` };
  const typed = z.string().regex(/^[+-]?(\d+(\.\d{0,2}0*)?|\.\d\d?0*)$/, message);
  return z
    .union([z.number(), typed.transform(Number)], message)
    .refine((value) => value >= min && value <= max, message);
}

export function listOf<Item extends z.ZodType>(
  item: Item,
  most: number = QUIZ_LIMITS.options,
): z.ZodArray<Item> {
  return z
    .array(item, { error: 'must be a list' })
    .min(1, { error: 'must not be empty' })
    .max(most, { error: `must have at most ${most} entries` });
}

export function mapping<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape> {
  return z.object(shape, { error: 'must be a mapping of keys to values' });
}

/** The keys that every question type has. */
export const commonFields = {
  text,
  hide_score: flag.default(false),
  partial_answer: flag.default(false),
  /** The worked solution, which only a review shows. */
  feedback: text.optional(),
};
