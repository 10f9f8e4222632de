// A claim keeps an answer from other markers. It lapses by itself, so one who walks away blocks nothing for long.

import { z } from 'zod';
import { type Sql, sql, type Transaction } from '#platform/db/database.ts';
import { conflict } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import type { Actor } from '#tenancy/audit/audit.ts';
import { answersTo, type AnswerRef, type QuestionRef } from './marking-queue.ts';

const LEASE = sql`interval '5 minutes'`;

/** Selects the claim of another marker on an answer of attempt `a`. */
function othersClaim({ userId }: Actor, questionId: number): Sql {
  return sql`
    select marker_id from marking_claims
    where attempt_id = a.id and question_id = ${questionId} and marker_id <> ${userId} and expires_at > now()`;
}

/**
 * Gives the marker the next answer that awaits a mark and that nobody else has, in place of the one
 * they had. Past the last one it starts again, with those that were skipped. Answers with its attempt.
 */
export function claimNext(
  { db }: Uses<'db'>,
  actor: Actor,
  question: QuestionRef,
  after = 0,
): Promise<number | undefined> {
  const { questionId } = question;
  return db.transaction(async (tx) => {
    await takeTurn(tx, questionId);
    for (const range of [sql`a.id > ${after}`, sql`a.id <= ${after}`]) {
      const [attemptId] = await tx.unprepared.ids(sql`
        select a.id from ${answersTo(question, 'waiting')}
          and ${range} and not exists (${othersClaim(actor, questionId)})
        order by a.id limit 1 for key share of a skip locked`);
      if (attemptId === undefined) continue;
      await store(tx, actor, { attemptId, questionId });
      return attemptId;
    }
    return undefined;
  });
}

/** Takes one answer, marked or not, or keeps it for longer. Answers with the end of the lease. */
export function claimAnswer({ db }: Uses<'db'>, actor: Actor, answer: AnswerRef): Promise<Date> {
  return db.transaction(async (tx) => {
    await takeTurn(tx, answer.questionId);
    await refuseIfClaimed(tx, actor, answer);
    return store(tx, actor, answer);
  });
}

export async function refuseIfClaimed(
  tx: Transaction,
  actor: Actor,
  { attemptId, questionId }: AnswerRef,
): Promise<void> {
  const other = await tx.first(
    z.object({ name: z.string() }),
    sql`select u.name from attempts a, users u where a.id = ${attemptId} and u.id = (${othersClaim(actor, questionId)})`,
  );
  if (other) throw conflict('answer_claimed', `${other.name} is marking this answer now.`);
}

export async function releaseClaim(
  db: Pick<Transaction, 'run'>,
  { userId }: Actor,
  { attemptId, questionId }: AnswerRef,
): Promise<void> {
  await db.run(sql`
    delete from marking_claims
    where attempt_id = ${attemptId} and question_id = ${questionId} and marker_id = ${userId}`);
}

/** A question's claims are made one at a time, so that each sees those before it. */
async function takeTurn(tx: Transaction, questionId: number): Promise<void> {
  await tx.run(sql`select from questions where id = ${questionId} for no key update`);
}

async function store(
  tx: Transaction,
  { userId }: Actor,
  { attemptId, questionId }: AnswerRef,
): Promise<Date> {
  await tx.run(sql`
    delete from marking_claims where question_id = ${questionId} and (marker_id = ${userId} or expires_at <= now())`);
  const { expiresAt } = await tx.one(
    z.object({ expiresAt: z.date() }),
    sql`insert into marking_claims (attempt_id, question_id, marker_id, expires_at)
        values (${attemptId}, ${questionId}, ${userId}, now() + ${LEASE}) returning expires_at`,
  );
  return expiresAt;
}
