// A trial builds a few questions for their author. It runs their scripts, so it is a worker's.

import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { sql } from '#platform/db/database.ts';
import { Refusal } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import type { JobKind } from '#platform/queue/jobs.ts';
import { Draft, lintDraft } from '#quiz/editing/draft.ts';
import { Problem } from '#quiz/format/problem.ts';
import type { Runners } from '#quiz/lint/question-lint.ts';
import { Question, type Quiz } from '#quiz/quizzes/quiz.ts';
import { BrokenVariant, buildVariant, Variant } from '#quiz/variants/variant.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';

/** Nobody waits for an older one. */
const LAPSE = sql`now() - interval '1 minute'`;
const WAIT_MS = 30_000;
const POLL_MS = 40;

export const RUN_TRIAL: JobKind = {
  name: 'run-trial',
  field: 'trialId',
  queue: 'maintenance',
  key: 'trial',
  owedSince: (moment) => sql`
    select id from trials where result is null and created_at between ${LAPSE} and ${moment} order by id`,
};

const Stored = z.object({
  versionId: z.int(),
  language: z.string().nullable(),
  ids: z.array(z.int()),
});
const Request = z.object({ seed: z.int(), of: z.union([Stored, Draft]) });

const Sample = z.object({
  question: Question,
  /** Or why it could not be built. */
  variant: z.union([Variant, z.string()]),
});
export type Sample = z.infer<typeof Sample>;

const Result = z.object({ problems: z.array(Problem), samples: z.array(Sample) });
type Result = z.infer<typeof Result>;

/** Has a worker build stored questions, or lint and build a draft, and waits for that. */
export async function tryQuestions(
  { db, queues }: Uses<'db' | 'queues'>,
  request: z.infer<typeof Request>,
): Promise<Result> {
  const id = await db.id(sql`
    with lapsed as (delete from trials where created_at < ${LAPSE})
    insert into trials (request) values (${JSON.stringify(request)}) returning id`);
  queues.wake(RUN_TRIAL, id);
  for (const givesUpAt = performance.now() + WAIT_MS; performance.now() < givesUpAt;) {
    await sleep(POLL_MS);
    const done = await db.first(
      z.object({ result: Result }),
      sql`delete from trials where id = ${id} and result is not null returning result`,
    );
    if (done) return done.result;
  }
  throw new Refusal(
    'unavailable',
    'no_worker',
    'No worker is free to build the questions. Try again shortly.',
  );
}

export async function runTrial({ db }: Uses<'db'>, id: number, runners: Runners): Promise<void> {
  const owed = await db.first(
    z.object({ request: Request }),
    sql`select request from trials where id = ${id} and result is null and created_at > ${LAPSE}`,
  );
  if (!owed) return;
  const { seed, of } = owed.request;
  const { quiz, problems } =
    'ids' in of ? { quiz: await getQuiz(db, of), problems: [] } : await lintDraft(of, runners);
  const questions = quiz?.questions.filter(
    (question) => !('ids' in of) || of.ids.includes(question.id),
  );

  const samples: Sample[] = [];
  for (const question of questions ?? [])
    if (quiz) samples.push({ question, variant: await buildAlone(quiz, question, seed, runners) });
  await db.run(
    sql`update trials set result = ${JSON.stringify({ problems, samples })} where id = ${id}`,
  );
}

async function buildAlone(
  quiz: Quiz,
  question: Question,
  seed: number,
  [run]: Runners,
): Promise<Sample['variant']> {
  try {
    return await buildVariant(
      { ...quiz, questions: [{ ...question, pool: undefined }] },
      seed,
      run,
    );
  } catch (error) {
    if (error instanceof BrokenVariant) return error.message;
    throw error;
  }
}
