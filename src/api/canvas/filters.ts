import { z } from 'zod';
import type { UserSearch } from '#tenancy/accounts/users.ts';
import { choiceField } from '../http/input.ts';
import { manyOf, Search } from './lists.ts';

const TYPES_BY_WORD = {
  student: 'StudentEnrollment',
  teacher: 'TeacherEnrollment',
  ta: 'TaEnrollment',
  designer: 'DesignerEnrollment',
  observer: 'ObserverEnrollment',
  // Canvas's test student, whom no course has here.
  student_view: 'StudentViewEnrollment',
};

/** `enrollment_type`, which says `ta` where an enrolment says `TaEnrollment`. */
export const enrollmentTypesField = manyOf(
  choiceField(['student', 'teacher', 'ta', 'designer', 'observer', 'student_view']).transform(
    (word) => TYPES_BY_WORD[word],
  ),
).optional();

/** Canvas's names for several states at once. Its `invited` matches nothing, as no one waits here. */
const STATE_GROUPS = new Map([
  ['current_and_invited', ['active']],
  ['current_and_future', ['active']],
  ['current_future_and_restricted', ['active', 'inactive']],
  ['current_and_concluded', ['active', 'completed']],
]);

export const enrollmentStatesField = manyOf(z.string().max(255))
  .transform((states) => states.flatMap((state) => STATE_GROUPS.get(state) ?? state))
  .default(['active']);

export const includeField = manyOf(z.string()).default([]);

/** As in Canvas, a `sort` that is not known gives the usual order. */
export const Sorted = Search.extend({
  sort: z.string().optional(),
  order: choiceField(['asc', 'desc']).catch('asc'),
});

const USER_SORTS = new Map<string | undefined, UserSearch['sort']>([
  ['id', 'id'],
  ['username', 'name'],
  ['email', 'email'],
  ['sis_id', 'sisId'],
]);

export function userSearchOf(
  { search_term, sort, order }: z.infer<typeof Sorted>,
  sees: UserSearch['sees'],
  usualSort: UserSearch['sort'],
): UserSearch {
  return { search: search_term, sees, sort: USER_SORTS.get(sort) ?? usualSort, order };
}
