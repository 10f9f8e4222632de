import { z } from 'zod';
import type { Reach } from '#tenancy/access/reach.ts';
import { AttemptState } from '#records/attempts/attempt.ts';
import type { AttemptFilter, AttemptOrder, Bound } from '#records/attempts/records.ts';
import { choiceField } from '../http/input.ts';
import { TESTPRESS_STATES } from './attempt-json.ts';
import { idsField, ListQuery } from './lists.ts';

const SORT_KEYS = new Map<string, AttemptOrder['key']>([
  ['date', 'date'],
  ['correct_answers_count', 'correct'],
  ['incorrect_answers_count', 'incorrect'],
  ['unanswered_count', 'unanswered'],
  ['score', 'score'],
]);

const Ordering = choiceField([...SORT_KEYS.keys()].flatMap((name) => [name, `-${name}`])).transform(
  (name): AttemptOrder => ({
    key: SORT_KEYS.get(name.replace('-', '')) ?? 'id',
    isDescending: name.startsWith('-'),
  }),
);

/**
 * A bare date stands for the start or the end of its day, and a time for that of its second.
 * Without a zone, a time is the institute's.
 */
function boundField(timeOfDay: string, fraction: string): z.ZodType<Bound> {
  const error =
    'must be a date such as 2027-01-31, or a date and time such as 2027-01-31T09:00:00Z';
  const spelledOut = (text: string): string =>
    (text.length === 10 ? `${text}T${timeOfDay}` : text)
      .replace(/^(.{10}) /, '$1T')
      // In a query, the plus of an offset that was not encoded arrives as a space.
      .replace(' ', '+')
      .replace(/^(.{16})(?!:)/, '$1:00')
      .replace(/^.{19}(?!\.)/, (time) => time + fraction);
  return z
    .string()
    .transform(spelledOut)
    .pipe(z.iso.datetime({ local: true, offset: true, error }).regex(/^[1-9]/, { error }))
    .transform((text) => (/(Z|[+-]\d\d:\d\d)$/.test(text) ? new Date(text) : { local: text }));
}

export const AttemptQuery = ListQuery.extend({
  ordering: Ordering.default({ key: 'id', isDescending: true }),
  exams: idsField.optional(),
  users: idsField.optional(),
  state: choiceField(['0', '1', '3']).optional(),
  attempt_state: choiceField(AttemptState.options).optional(),
  date_0: boundField('00:00:00', '.000').optional(),
  date_1: boundField('23:59:59', '.999').optional(),
  search: z.string().max(255).optional(),
});

export function filterOf(
  reach: Reach,
  query: z.infer<typeof AttemptQuery>,
): AttemptFilter & { order: AttemptOrder } {
  const inGroup: readonly AttemptState[] = query.state
    ? TESTPRESS_STATES[query.state].states
    : AttemptState.options;
  const states = inGroup.filter((state) => state === (query.attempt_state ?? state));
  return {
    reach,
    examIds: query.exams,
    userIds: query.users,
    states: states.length < AttemptState.options.length ? states : undefined,
    from: query.date_0,
    until: query.date_1,
    search: query.search,
    order: query.ordering,
  };
}
