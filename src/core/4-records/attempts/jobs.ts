import { type Sql, sql } from '#platform/db/database.ts';
import type { JobKind } from '#platform/queue/jobs.ts';

const attemptsIn = (state: Sql) => (moment: Sql) => sql`
  select id from attempts where state = ${state} and state_changed_at < ${moment}
  order by state_changed_at`;

export const PREPARE_ATTEMPT: JobKind = {
  name: 'prepare-attempt',
  field: 'attemptId',
  queue: 'attempts',
  key: 'prepare',
  owedSince: attemptsIn(sql`'preparing'`),
};

export const GRADE_ATTEMPT: JobKind = {
  name: 'grade-attempt',
  field: 'attemptId',
  queue: 'grading',
  key: 'grade',
  owedSince: attemptsIn(sql`'submitted'`),
};
