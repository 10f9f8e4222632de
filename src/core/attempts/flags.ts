import type { Core } from '../core.ts';
import { IdRow, type Queryable, sql } from '../db/database.ts';
import { questionOf } from './answers.ts';
import { type Attempt, loadPaper, wrongState } from './attempt.ts';

/** The questions that the student wants to come back to. */
export async function readFlags(db: Queryable, attemptId: number): Promise<number[]> {
  const rows = await db.all(
    IdRow,
    sql`select question_id as id from answers where attempt_id = ${attemptId} and flagged`,
  );
  return rows.map(({ id }) => id);
}

export async function setFlag(
  core: Core,
  attempt: Attempt,
  questionId: string,
  isFlagged: boolean,
): Promise<void> {
  if (attempt.state !== 'running') throw wrongState(attempt);
  const { question } = questionOf(await loadPaper(core, attempt), questionId);
  await core.db.run(sql`
    insert into answers (attempt_id, question_id, made_at, flagged)
    values (${attempt.id}, ${question.id}, '-infinity', ${isFlagged})
    on conflict (attempt_id, question_id) do update set flagged = excluded.flagged`);
}
