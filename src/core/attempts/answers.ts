import { z } from 'zod';
import type { Core } from '../core.ts';
import { IdsColumn } from '../db/columns.ts';
import { type Queryable, sql } from '../db/database.ts';
import { Refusal } from '../errors.ts';
import type { Paper, PaperQuestion } from '../quiz/paper.ts';
import { quote } from '../quiz/problem.ts';
import { type Answer, InvalidAnswer } from '../quiz/types/contract.ts';
import { type Attempt, getAttempt, loadPaper, lockAttempt, wrongState } from './attempt.ts';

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

/**
 * Saves all of the answers or none. When it returns they are committed, and it names the questions
 * whose answer was not older than the stored one.
 */
export async function saveAnswers(
  core: Core,
  attempt: Attempt,
  { answers, madeAt }: GivenAnswers,
): Promise<number[]> {
  if (attempt.state !== 'running') throw wrongState(attempt);
  const paper = await loadPaper(core, attempt);
  const checked = Object.entries(answers).map(([id, input]) => {
    const shown = questionOf(paper, id);
    return [
      shown.question.id,
      checkAnswer(shown, () => (input === null ? null : shown.read(input))),
    ] as const;
  });
  return storeAnswers(core.db, attempt, {
    answers: new Map(checked),
    madeAt,
    graceSeconds: core.graceSeconds,
  });
}

/** Saves answers that build on the stored ones. `amend` has checked what it answers with. */
export async function amendAnswers(
  core: Core,
  attempt: Attempt,
  amend: (stored: ReadonlyMap<number, Answer>) => Map<number, Answer | null>,
): Promise<void> {
  await core.db.transaction(async (tx) => {
    await lockAttempt(tx, attempt.id);
    const answers = amend(await readAnswers(tx, attempt.id));
    await storeAnswers(tx, attempt, { answers, graceSeconds: core.graceSeconds });
  });
}

export function questionOf(paper: Paper, id: string): PaperQuestion {
  const shown = paper.find(({ question }) => String(question.id) === id);
  if (shown) return shown;
  throw new Refusal('invalid', 'unknown_question', `The attempt has no question ${quote(id)}.`);
}

/** Names the question when reading its answer fails. */
export function checkAnswer<Read>({ question }: PaperQuestion, read: () => Read): Read {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InvalidAnswer)) throw error;
    throw new Refusal(
      'invalid',
      'invalid_answer',
      `The answer to question ${question.id} ${error.message}.`,
    );
  }
}

interface Checked {
  answers: ReadonlyMap<number, Answer | null>;
  madeAt?: Date;
  graceSeconds: number;
}

async function storeAnswers(
  db: Queryable,
  attempt: Attempt,
  { answers, madeAt, graceSeconds }: Checked,
): Promise<number[]> {
  const rows = [...answers].map(([question_id, value]) => ({ question_id, value }));
  // The update locks the attempt, so a submit comes wholly before these answers or after them.
  const stored = await db.first(
    z.object({ saved: IdsColumn }),
    sql`with open as (
          update attempts set last_answer_at = now()
          where id = ${attempt.id} and state = 'running'
            and (end_at is null or now() <= end_at + make_interval(secs => ${graceSeconds}))
          returning id
        ), saved as (
          insert into answers (attempt_id, question_id, value, made_at)
          select open.id, given.question_id, given.value, least(${madeAt}, clock_timestamp())
          from open, jsonb_to_recordset(${JSON.stringify(rows)}) as given (question_id bigint, value jsonb)
          on conflict (attempt_id, question_id) do update
          set value = excluded.value, made_at = excluded.made_at
          where excluded.made_at >= answers.made_at
          returning question_id
        )
        select array(select question_id from saved) as saved from open`,
  );
  if (stored) return stored.saved;

  const latest = await getAttempt(db, attempt.id);
  if (latest.state !== 'running') throw wrongState(latest);
  throw new Refusal('conflict', 'time_up', "The attempt's time is up.");
}
