import { z } from 'zod';
import type { Core } from '../core.ts';
import { type Queryable, sql } from '../db/database.ts';
import { Refusal } from '../errors.ts';
import type { Paper } from '../quiz/paper.ts';
import { quote } from '../quiz/problem.ts';
import { type Answer, InvalidAnswer } from '../quiz/types/contract.ts';
import { type Attempt, getAttempt, loadPaper, wrongState } from './attempt.ts';

export interface GivenAnswers {
  /** By question id. Null clears an answer. */
  answers: Record<string, unknown>;
  /** When the student made them, on the server's clock. They never replace one made later. */
  madeAt?: Date;
}

const StoredAnswer = z.object({
  questionId: z.int(),
  // It was checked when it was saved, and its question checks it again when it is graded.
  value: z.custom<Answer>(),
});

export async function readAnswers(db: Queryable, attemptId: number): Promise<Map<number, Answer>> {
  const rows = await db.all(
    StoredAnswer,
    sql`select question_id, value from answers
        where attempt_id = ${attemptId} and value is not null`,
  );
  return new Map(rows.map(({ questionId, value }) => [questionId, value]));
}

/** Saves all of the answers or none. When it returns, they are committed. */
export async function saveAnswers(
  core: Core,
  attempt: Attempt,
  { answers, madeAt }: GivenAnswers,
): Promise<void> {
  if (attempt.state !== 'running') throw wrongState(attempt);
  const paper = await loadPaper(core, attempt);
  const rows = Object.entries(answers).map(([id, input]) => readAnswer(paper, id, input));

  // The update locks the attempt, so a submit comes wholly before these answers or after them.
  const isOpen = await core.db.run(sql`
    with open as (
      update attempts set last_answer_at = now()
      where id = ${attempt.id} and state = 'running'
        and (end_at is null or now() <= end_at + make_interval(secs => ${core.graceSeconds}))
      returning id
    ), saved as (
      insert into answers (attempt_id, question_id, value, made_at)
      select open.id, given.question_id, given.value, least(${madeAt}, clock_timestamp())
      from open, jsonb_to_recordset(${JSON.stringify(rows)}) as given (question_id bigint, value jsonb)
      on conflict (attempt_id, question_id) do update
      set value = excluded.value, made_at = excluded.made_at
      where excluded.made_at >= answers.made_at
    )
    select from open`);
  if (isOpen) return;

  const latest = await getAttempt(core.db, attempt.id);
  if (latest.state !== 'running') throw wrongState(latest);
  throw new Refusal('conflict', 'time_up', "The attempt's time is up.");
}

function readAnswer(
  paper: Paper,
  questionId: string,
  input: unknown,
): { question_id: number; value: Answer | null } {
  const shown = paper.find(({ question }) => String(question.id) === questionId);
  if (!shown) {
    const message = `The attempt has no question ${quote(questionId)}.`;
    throw new Refusal('invalid', 'unknown_question', message);
  }
  try {
    return { question_id: shown.question.id, value: input === null ? null : shown.read(input) };
  } catch (error) {
    if (!(error instanceof InvalidAnswer)) throw error;
    const message = `The answer to question ${questionId} ${error.message}.`;
    throw new Refusal('invalid', 'invalid_answer', message);
  }
}
