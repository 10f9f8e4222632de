import { sql } from '#platform/db/database.ts';
import type { Stack } from './stack.ts';

export interface Seeding {
  /** The attempts get the ids after this one. */
  after: number;
  count: number;
  /** Dealt out in turn, so that each exam's rows lie all over the table. */
  examIds: number[];
}

/** Stores graded attempts directly, each with its user, candidate and launch. */
export async function seedAttempts(
  { db }: Stack,
  { after, count, examIds }: Seeding,
): Promise<void> {
  await db.transaction(async (tx) => {
    // The rows are consistent, and checking a million foreign keys would take minutes.
    await tx.run(sql`set local session_replication_role = replica`);
    await tx.unprepared.run(sql`
      with seeded as (
        select n, e.id as exam_id, e.institute_id, e.published_version_id, n * 7919 % 17 as correct,
               now() - make_interval(secs => n * 104729 % 31000000) as started_at
        from generate_series(${after + 1}::bigint, ${after + count}) as n
        join exams e on e.id = (${examIds}::bigint[])[n % ${examIds.length} + 1]
      ), users as (
        insert into users (id, root_account_id, name, email, folded_email)
        select n, institute_id, 'Student ' || n, n || '@example.org', n || '@example.org' from seeded
      ), candidates as (
        insert into candidates (id, exam_id, user_id, last_attempt_number, kept_score) overriding system value
        select n, exam_id, n, 1, correct * 6.25 from seeded
      ), launches as (
        insert into launches (attempt_id, institute_id, institute_attempt_id, email, first_name, time, dialect, secret_id)
        select n, institute_id, n, n || '@example.org', 'Student', '0', 'rfc3986', 1 from seeded
      ), counts as (
        insert into score_counts select exam_id, correct * 6.25, count(*) from seeded group by 1, 2
        on conflict (exam_id, score) do update set candidates = score_counts.candidates + excluded.candidates
      )
      insert into attempts (id, institute_id, exam_id, version_id, candidate_id, user_id, number, state, seed,
                            started_at, finished_at, revision, score, correct_count, incorrect_count, unanswered_count)
      overriding system value
      select n, institute_id, exam_id, published_version_id, n, n, 1, 'graded', n, started_at,
             started_at + interval '1 hour', 1, correct * 6.25, correct, (16 - correct) / 2, (17 - correct) / 2
      from seeded`);
  });
  await db.run(sql`vacuum analyze`);
}

/** Above every id that a benchmark's own requests make. */
export const FIRST_SEEDED_ID = 10_000_000;

/** Stores copies of running or graded attempts, dealt out in turn, each for a student of its own. */
export async function copyAttempts(
  { db }: Stack,
  { after, count, originals }: { after: number; count: number; originals: number[] },
): Promise<void> {
  const copies = sql`
    (select n, (${originals}::bigint[])[n % ${originals.length} + 1] as original
     from generate_series(${after + 1}::bigint, ${after + count}) as n) copies`;
  await db.transaction(async (tx) => {
    await tx.run(sql`set local session_replication_role = replica`);
    await tx.unprepared.run(sql`
      with copied as (
        select * from ${copies} join attempts on id = original
      ), users as (
        insert into users (id, root_account_id, name, email, folded_email)
        select n, institute_id, 'Student ' || n, n || '@example.org', n || '@example.org' from copied
      ), candidates as (
        insert into candidates (id, exam_id, user_id, last_attempt_number, kept_score) overriding system value
        select n, exam_id, n, 1, score from copied
      ), counts as (
        insert into score_counts select exam_id, score, count(*) from copied where score is not null group by 1, 2
        on conflict (exam_id, score) do update set candidates = score_counts.candidates + excluded.candidates
      ), launches as (
        insert into launches (attempt_id, institute_id, institute_attempt_id, email, first_name, time, dialect, secret_id, surl)
        select n, institute_id, n, n || '@example.org', first_name, time, dialect, secret_id, surl
        from ${copies} join launches on attempt_id = original
      ), variants as (
        insert into variants (attempt_id, questions) select n, questions from ${copies} join variants on attempt_id = original
      ), answers as (
        insert into answers (attempt_id, question_id, value, made_at)
        select n, question_id, value, made_at from ${copies} join answers on attempt_id = original order by 1, 2
      ), results as (
        insert into results (attempt_id, revision, status, cause, score, grades)
        select n, revision, status, cause, score, grades from ${copies} join results on attempt_id = original
      )
      insert into attempts (id, institute_id, exam_id, version_id, candidate_id, user_id, number, state, seed,
                            state_changed_at, started_at, end_at, finished_at, revision, score,
                            correct_count, incorrect_count, unanswered_count)
      overriding system value
      select n, institute_id, exam_id, version_id, n, n, 1, state, seed,
             state_changed_at, started_at, end_at, finished_at, revision, score, correct_count, incorrect_count, unanswered_count
      from copied`);
  });
  await db.run(sql`vacuum analyze`);
  await db.run(sql`checkpoint`);
}
