import { z } from 'zod';
import { invalid, type Refusal } from '#platform/errors.ts';
import { isMapping } from '#quiz/files/validate.ts';
import { quote } from '#quiz/format/problem.ts';
import type { Known } from '#records/attempts/edits.ts';
import { type AnswerOrNone, MOST_UNCONFIRMED } from '#records/attempts/merge.ts';
import { entriesField, listField, momentField } from '../http/input.ts';

/** It is only compared, so its shape is all that is checked. */
const EarlierAnswer = z
  .custom<AnswerOrNone>(
    (input) =>
      typeof input === 'object'
        ? Object.values(input ?? {}).every((part) => typeof part === 'string')
        : typeof input === 'string',
    { error: 'must be an answer, or null, with its ids as text' },
  )
  .meta({ type: ['string', 'array', 'object', 'null'] });

export const Answers = z.object({
  answers: z
    .custom<Record<string, unknown>>(isMapping, { error: 'must map question ids to answers' })
    .meta({ type: 'object' }),
  made_at: momentField.optional(),
  base: entriesField(EarlierAnswer).optional(),
  unconfirmed: entriesField(listField(EarlierAnswer, 'answers', MOST_UNCONFIRMED)).optional(),
});

/** Undefined for a request whose answers all replace the stored ones. */
export function knownOf({
  answers,
  base,
  unconfirmed,
}: z.infer<typeof Answers>): Map<string, Known> | undefined {
  for (const id of unconfirmed?.keys() ?? []) {
    if (!base?.has(id)) throw unmatched('unconfirmed', id, 'base');
  }
  if (!base) return undefined;
  const known = new Map<string, Known>();
  for (const [id, answer] of base) {
    if (!Object.hasOwn(answers, id)) throw unmatched('base', id, 'answers');
    known.set(id, { base: answer, unconfirmed: unconfirmed?.get(id) ?? [] });
  }
  return known;
}

function unmatched(field: string, id: string, other: string): Refusal {
  const message = `"${field}" names the question ${quote(id)}, which "${other}" does not.`;
  return invalid('bad_field', message);
}
