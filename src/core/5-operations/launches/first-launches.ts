import { z } from 'zod';
import { batched } from '#platform/db/batched.ts';
import { sql } from '#platform/db/database.ts';
import { codeOf } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { randomSeed } from '#quiz/variants/variant.ts';
import { folded } from '#tenancy/accounts/users.ts';
import { STUDENT_ROLE_ID } from '#tenancy/roles/role.ts';
import { asOpened, OpenedAttempt } from '#records/attempts/create.ts';
import { PREPARE_ATTEMPT } from '#records/attempts/jobs.ts';
import { isOpen, versionToTake } from '#records/exams/gates.ts';
import type { Launch } from './verify-launch.ts';

/** The same `institute_attempt_id` has just been launched elsewhere. */
const UNIQUE_VIOLATION = '23505';

const Made = OpenedAttempt.extend({ instituteAttemptId: z.string() });

/**
 * What a hall does in its first minute, in one statement: launches of an open exam by students who
 * are new to it. Any other launch, one that changes a name, and any that another transaction has a
 * hand on, gets undefined.
 */
export async function launchIfFirst(
  parts: Uses<'db' | 'queues'>,
  launch: Launch,
): Promise<OpenedAttempt | undefined> {
  if (!isOpen(asOpened(launch.exam, launch.origin))) return undefined;
  return (await launchTogether(parts, launch)) ?? undefined;
}

const launchTogether = batched(
  async ({ db, queues }: Uses<'db' | 'queues'>, launches: [Launch, ...Launch[]]) => {
    const { exam, origin } = launches[0];
    const rows = launches.map(({ exam, fields, language, dialect, secretId, surl }, place) => ({
      ...{ ...fields, language, dialect, surl, place },
      folded_email: folded(fields.email),
      trimmed_email: fields.email.trim(),
      secret_id: secretId,
      version_id: versionToTake(exam),
      seed: randomSeed(),
    }));
    const made = await db
      .all(
        Made,
        sql`with given as (
            select *, (select id from users where root_account_id = ${exam.instituteId}
                       and folded_email = g.folded_email and name = g.first_name
                       for share skip locked) as known_id
            from json_to_recordset(${JSON.stringify(rows)}) as g (
              email text, trimmed_email text, folded_email text, first_name text, institute_attempt_id text, time text,
              language text, dialect text, surl text, secret_id bigint, version_id bigint, seed integer, place integer)
            where pg_try_advisory_xact_lock(hashtextextended(institute_attempt_id, ${exam.instituteId}))
              and not exists (select from launches where institute_id = ${exam.instituteId}
                              and institute_attempt_id = g.institute_attempt_id offset 0)
          ), new_users as (
            insert into users (root_account_id, name, email, folded_email)
            select ${exam.instituteId}, first_name, trimmed_email, folded_email from given
            where known_id is null order by folded_email
            on conflict do nothing
            returning id, folded_email
          ), students as (
            select given.*, coalesce(known_id, new_users.id) as user_id from given left join new_users using (folded_email)
          ), new_candidates as (
            insert into candidates (exam_id, user_id, last_attempt_number)
            select ${exam.id}, user_id, 1 from students where user_id is not null order by user_id
            on conflict do nothing
            returning id, user_id
          ), enrolled as (
            insert into enrollments (course_id, user_id, role_id)
            select ${exam.courseId}, user_id, ${STUDENT_ROLE_ID} from new_candidates c
            where not exists (select from enrollments where user_id = c.user_id and course_id = ${exam.courseId} offset 0)
            on conflict do nothing
          ), new_attempts as (
            insert into attempts (institute_id, exam_id, version_id, candidate_id, user_id, number, seed, language, origin)
            select ${exam.instituteId}, ${exam.id}, version_id, id, user_id, 1, seed, language, ${origin}
            from new_candidates join students using (user_id) order by place
            returning id, user_id, state, token_salt
          ), stored as (
            insert into launches (attempt_id, institute_id, institute_attempt_id, email, first_name, time, dialect, secret_id, surl)
            select id, ${exam.instituteId}, institute_attempt_id, email, first_name, time, dialect, secret_id, surl
            from new_attempts join students using (user_id)
          )
          select id, state, token_salt, institute_attempt_id from new_attempts join students using (user_id)`,
      )
      .catch((error: unknown) => {
        if (codeOf(error) === UNIQUE_VIOLATION) return [];
        throw error;
      });
    if (origin !== 'batch')
      queues.wakeAll(
        PREPARE_ATTEMPT,
        made.map(({ id }) => id),
      );
    const byId = new Map(made.map((attempt) => [attempt.instituteAttemptId, attempt]));
    return launches.map(({ fields }) => byId.get(fields.institute_attempt_id) ?? null);
  },
  {
    groupOf: ({ exam, origin }) => `${exam.id} ${origin}`,
    keyOf: ({ fields }) => folded(fields.email),
  },
);
