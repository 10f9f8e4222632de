import { z } from 'zod';
import { type Sql, sql } from '#platform/db/database.ts';
import type { QueueName } from '#platform/queue/jobs.ts';
import { TRY_SECONDS } from '#outbox/deliveries/delivery.ts';
import { receiversDueSince } from '#outbox/deliveries/due.ts';
import { overdueBy } from '#records/attempts/submit.ts';
import { EXAMS_WITH_GRADES_DUE } from '../lti/held-grades.ts';
import { OWED_GRANTS } from '../room/give-time.ts';

/** The next step of a piece of owed work. Once it is taken, its key is gone. */
export const Step = z.object({ key: z.string(), since: z.date() });
export type Step = z.infer<typeof Step>;

export interface Allowances {
  graceSeconds: number;
  /** How long work may stand still before that counts as a standstill. */
  stallSeconds: number;
}

export interface Work {
  name: string;
  /** For a person: "… has stood still". */
  title: string;
  /** Null for what every worker process does on a timer. */
  queue: QueueName | null;
  /** One step of it may take minutes. */
  isSlow?: boolean;
  /** Selects its steps, the oldest first. Each reads an index of owed rows alone. */
  steps: (allowances: Allowances) => Sql;
}

const ago = (seconds: number): Sql => sql`(now() - make_interval(secs => ${seconds}))`;

const attemptsIn = (state: Sql) => (): Sql => sql`
  select id::text as key, state_changed_at as since from attempts where state = ${state}
  order by state_changed_at`;

/** Receivers that are long due, and have had no try meanwhile. A refused try is a step too. */
const untriedReceivers = (moment: Sql): Sql => sql`
  select 'receiver ' || id as key, least(${moment}, greatest(
    paused_until,
    (select max(started_at) from delivery_tries),
    (select min(next_try_at) from (
      select next_try_at from deliveries where receiver_id = r.id and state = 'pending' limit 1000) sample)
  )) as since
  from receivers r
  where id in (${receiversDueSince(moment)}) and not exists (
    select from delivery_tries t
    where started_at > ${moment} and r.id = (select receiver_id from deliveries where id = t.delivery_id)
    offset 0)`;

/** A job that fails in mid-try leaves a delivery that is never due for long, and never sent. */
const TRIES_CUT_OFF = sql`
  select 'delivery ' || delivery_id, since from delivery_tries latest, lateral (
    select min(started_at) as since, count(*) from delivery_tries
    where delivery_id = latest.delivery_id and number > latest.number - 3 and duration_ms is null
  ) unfinished
  where started_at > ${ago(2 * TRY_SECONDS)} and duration_ms is null and count >= 3
    and number = (select tries from deliveries where id = delivery_id and state = 'pending')`;

export const WORKS: readonly Work[] = [
  {
    name: 'variants',
    title: 'Preparing attempts',
    queue: 'attempts',
    steps: attemptsIn(sql`'preparing'`),
  },
  {
    name: 'deadlines',
    title: 'Ending attempts whose time is up',
    queue: null,
    steps: (allowances) => sql`
      select id::text as key, end_at + make_interval(secs => ${allowances.graceSeconds}) as since
      from attempts a where ${overdueBy(allowances)} order by end_at`,
  },
  {
    name: 'added_time',
    title: 'Giving attempts their added time',
    queue: null,
    steps: () => sql`
      select id::text as key, case cause when 'extended' then from_at else until_at end as since
      from ${OWED_GRANTS} order by since`,
  },
  { name: 'grading', title: 'Grading', queue: 'grading', steps: attemptsIn(sql`'submitted'`) },
  {
    name: 'deliveries',
    title: 'Delivering results',
    queue: 'deliveries',
    steps: ({ stallSeconds }) =>
      sql`${untriedReceivers(ago(stallSeconds))} union all ${TRIES_CUT_OFF} order by since`,
  },
  {
    name: 'uploads',
    title: 'Checking uploads',
    queue: 'maintenance',
    isSlow: true,
    steps: () => sql`
      select id::text as key, created_at as since from exam_versions where state = 'checking' order by created_at`,
  },
  {
    name: 'batches',
    title: 'Posting batches',
    queue: 'maintenance',
    isSlow: true,
    steps: () => sql`
      select concat_ws(' ', id, (
        select min(line) from batch_rows where batch_id = b.id and attempt_id is null and error is null
      )) as key, created_at as since
      from batches b where state = 'running' order by created_at`,
  },
  {
    name: 'releases',
    title: 'Releasing grades to gradebooks',
    queue: 'maintenance',
    isSlow: true,
    // No row says when `scores` was changed, so a step counts from when it is first seen.
    steps: () => sql`
      select concat_ws(' ', id, next, found_open_at) as key, now() as since from (${EXAMS_WITH_GRADES_DUE}) due order by id`,
  },
  {
    name: 'remarkings',
    title: 'Re-marking by changed rubrics',
    queue: 'regrades',
    isSlow: true,
    steps: () => sql`
      select concat_ws(' ', exam_id, version, after_attempt_id) as key, moved_at as since
      from remarkings order by moved_at`,
  },
  {
    name: 'rosters',
    title: 'Reading the members of an LMS’s course',
    queue: 'maintenance',
    isSlow: true,
    steps: () => sql`
      select id::text as key, roster_owed_at as since from lti_links where roster_owed_at is not null order by since`,
  },
  {
    name: 'regrades',
    title: 'Regrading',
    queue: 'regrades',
    isSlow: true,
    // No row says when an undo began. A regrade that waits for another of its exam owes no step yet.
    steps: () => sql`
      select concat_ws(' ', id, state, (
        select count(*) from regrade_chunks where regrade_id = r.id and is_done
      )) as key, case state when 'undoing' then now() else created_at end as since
      from regrades r
      where state in ('queued', 'running', 'undoing') and (state <> 'queued' or not exists (
        select from regrades where exam_id = r.exam_id
          and (state in ('running', 'undoing') or (state = 'queued' and id < r.id))))
      order by since`,
  },
  {
    name: 'analyses',
    title: 'Analysing exams',
    queue: 'regrades',
    isSlow: true,
    steps: () => sql`
      select concat_ws(' ', id, progress) as key, created_at as since
      from analyses where state = 'running' order by created_at`,
  },
  {
    name: 'reports',
    title: 'Writing reports',
    queue: 'regrades',
    isSlow: true,
    steps: () => sql`
      select concat_ws(' ', id, progress) as key, created_at as since
      from reports where state = 'running' order by created_at`,
  },
];
