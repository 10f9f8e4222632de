import { z } from 'zod';
import { batchedLookUp, inOrderOf } from '#platform/db/batch-sql.ts';
import { batched } from '#platform/db/batched.ts';
import { type Queryable, sql } from '#platform/db/database.ts';
import { conflict, invalid } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { quote } from '#quiz/format/problem.ts';
import { type Answer, InvalidAnswer } from '#quiz/questions/contract.ts';
import type { Paper, PaperQuestion } from '#quiz/variants/paper.ts';
import { CLOCK, PAUSED_AT } from '../exams/clock.ts';
import type { WithGrace } from '../exams/gates.ts';
import {
  type Attempt,
  examPaused,
  getAttempt,
  loadPaper,
  lockAttempt,
  lockedIn,
  wrongState,
} from './attempt.ts';
import { logFor } from './events.ts';

export interface GivenAnswers {
  /** By question id. Null clears an answer. */
  answers: Record<string, unknown>;
  /** When the student made them, on the server's clock. They never replace one made later. */
  madeAt?: Date;
}

const StoredAnswers = z.object({
  id: z.int(),
  // Each was checked when it was saved, and its question checks it again when it is graded.
  answers: z.custom<[number, Answer][] | null>(),
});

const answersOf = batchedLookUp(
  StoredAnswers,
  (ids) => sql`
  select id, (select json_agg(json_build_array(question_id, value)) from answers
              where attempt_id = a.id and value is not null) as answers
  from attempts a where id = ${ids}`,
);

export async function readAnswers(db: Queryable, attemptId: number): Promise<Map<number, Answer>> {
  return new Map((await answersOf(db, attemptId))?.answers);
}

/**
 * Saves all of the answers or none. When it returns they are committed, and it names the questions
 * whose answer was not older than the stored one.
 */
export async function saveAnswers(
  parts: Uses<'db'> & WithGrace,
  attempt: Attempt,
  { answers, madeAt }: GivenAnswers,
): Promise<number[]> {
  return storeAnswers(parts.db, {
    id: attempt.id,
    answers: await checkAnswers(parts, attempt, answers),
    madeAt,
    graceSeconds: parts.graceSeconds,
  });
}

export async function checkAnswers(
  parts: Uses<'db'>,
  attempt: Attempt,
  answers: GivenAnswers['answers'],
): Promise<Map<number, Answer | null>> {
  if (attempt.state !== 'running') throw wrongState(attempt);
  const paper = await loadPaper(parts, attempt, Object.keys(answers));
  const checked = Object.entries(answers).map(([id, input]) => {
    const shown = questionOf(paper, id);
    return [
      shown.question.id,
      checkAnswer(shown, () => (input === null ? null : shown.read(input))),
    ] as const;
  });
  return new Map(checked);
}

/** Saves answers that build on the stored ones. `amend` has checked what it answers with. */
export async function amendAnswers(
  parts: Uses<'db'> & WithGrace,
  attempt: Attempt,
  amend: (stored: ReadonlyMap<number, Answer>) => Map<number, Answer | null>,
): Promise<void> {
  await parts.db.transaction(async (tx) => {
    await lockAttempt(tx, attempt.id);
    const answers = amend(await readAnswers(tx, attempt.id));
    await storeAnswers(tx, { id: attempt.id, answers, graceSeconds: parts.graceSeconds });
  });
}

export function questionOf(paper: Paper, id: string): PaperQuestion {
  const shown = paper.find(({ question }) => String(question.id) === id);
  if (shown) return shown;
  throw invalid('unknown_question', `The attempt has no question ${quote(id)}.`);
}

/** Names the question when reading its answer fails. */
export function checkAnswer<Read>({ question }: PaperQuestion, read: () => Read): Read {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InvalidAnswer)) throw error;
    throw invalid('invalid_answer', `The answer to question ${question.id} ${error.message}.`);
  }
}

interface Save {
  /** The attempt's. */
  id: number;
  answers: ReadonlyMap<number, Answer | null>;
  /** If given, an answer is stored only in place of one of these. */
  replaces?: (Answer | null)[];
  madeAt?: Date;
  graceSeconds: number;
}

/** Names the questions whose answer it has stored. A pause has the same grace as the end. */
export async function storeAnswers(db: Queryable, save: Save): Promise<number[]> {
  const stored = await storeIfOpen(db, save);
  if (stored) return stored.saved;
  const latest = await getAttempt(db, save.id);
  if (latest.state !== 'running') throw wrongState(latest);
  throw latest.isPaused ? examPaused() : conflict('time_up', "The attempt's time is up.");
}

/** An essay is saved at every few words, so the log has only the length of a long answer. */
const LOGGED = sql`jsonb_build_object('question_id', question_id) || case when length(value::text) > 200
  then jsonb_build_object('length', length(value #>> '{}')) else jsonb_build_object('answer', value) end`;

const Saved = z.object({ id: z.int(), saved: z.array(z.int()) });

const storeIfOpen = batched(
  async (db: Queryable, saves: [Save, ...Save[]]) => {
    const ids = saves.map(({ id }) => id);
    const rows = saves.flatMap(({ id, answers, replaces, madeAt }) =>
      [...answers].map(([question_id, value]) => ({
        id,
        question_id,
        value,
        replaces,
        made_at: madeAt,
      })),
    );
    const grace = sql`make_interval(secs => ${saves[0].graceSeconds})`;
    // The attempt is locked, so a submit comes wholly before these answers or after them.
    const stored = await db.all(
      Saved,
      sql`with open as (
            update attempts a set last_answer_at = now()
            where id = ${lockedIn('running', ids)}
              and (end_at is null or now() <= end_at + ${grace} or ${CLOCK} <= end_at + ${grace})
              and coalesce(now() <= ${PAUSED_AT} + ${grace}, true)
            returning id
          ), given as (
            select * from open join jsonb_to_recordset(${JSON.stringify(rows)})
              as given (id bigint, question_id bigint, value jsonb, replaces jsonb, made_at timestamptz) using (id)
          ), saved as (
            insert into answers (attempt_id, question_id, value, made_at)
            select id, question_id, value, least(made_at, clock_timestamp()) from given
            on conflict (attempt_id, question_id) do update
            set value = excluded.value, made_at = excluded.made_at
            where excluded.made_at >= answers.made_at and (
              select replaces is null or exists (
                select from jsonb_array_elements(replaces) known where known = coalesce(answers.value, 'null'))
              from given where id = excluded.attempt_id and question_id = excluded.question_id)
            returning attempt_id as id, question_id, value
          ), logged as (${logFor(sql`saved`, 'answer_saved', LOGGED)})
          select id, coalesce(saved, '[]') as saved from open
          left join (select id, json_agg(question_id) as saved from saved group by id) each using (id)`,
    );
    return inOrderOf(ids, stored);
  },
  { keyOf: ({ id }) => id },
);
