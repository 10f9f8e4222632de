import { Webhook as Signer } from 'standardwebhooks';
import { z } from 'zod';
import { BytesColumn } from '../../1-platform/db/columns.ts';
import { type Queryable, sql } from '../../1-platform/db/database.ts';
import { found } from '../../1-platform/errors.ts';
import { formatPoints, FULL_SCORE, wholePoints } from '../../2-quiz/format/points.ts';
import { totalsOf } from '../../2-quiz/scoring/grade.ts';
import type { Claim, OutgoingRequest } from '../../3-outbox/deliveries/delivery.ts';
import { findAttemptRecord } from '../../4-records/attempts/records.ts';
import { getResult } from '../../4-records/results/result.ts';
import type { Core } from '../../core.ts';
import { getRegrade } from '../regrades/regrade.ts';
import { countRegrade } from '../regrades/summary.ts';
import { secretOwner } from './webhook.ts';

/** A webhook's JSON post, signed by the Standard Webhooks spec. Its id is the same in every try. */
export async function webhookRequest(
  { db, keyring }: Core,
  claim: Claim,
): Promise<OutgoingRequest> {
  const { sealedSecret } = await db.one(
    z.object({ sealedSecret: BytesColumn }),
    sql`select sealed_secret from webhooks where id = ${claim.webhookId}`,
  );
  const signer = new Signer(keyring.open(sealedSecret, secretOwner(claim.instituteId)));
  const data =
    claim.regradeId === null
      ? await attemptData(db, claim)
      : await regradeData(db, claim.regradeId);
  const body = JSON.stringify({ type: claim.event, timestamp: claim.createdAt, data });

  const [id, now] = [`msg_${claim.id}_${claim.createdAt.getTime()}`, new Date()];
  const headers = {
    'content-type': 'application/json',
    'webhook-id': id,
    'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
    'webhook-signature': signer.sign(id, now, body),
  };
  return { url: claim.url, headers, body };
}

async function attemptData(db: Queryable, { attemptId, revision }: Claim): Promise<object> {
  const attempt = found('attempt', await findAttemptRecord(db, attemptId ?? 0));
  const basics = {
    attempt_id: attempt.id,
    institute_attempt_id: attempt.instituteAttemptId,
    exam_id: attempt.examId,
    user_id: attempt.userId,
    email: attempt.email,
    number: attempt.number,
    started_at: attempt.startedAt,
  };
  if (revision === null) return basics;

  const { status, cause, score, grades } = await getResult(db, { id: attempt.id, revision });
  const { correct, incorrect, unanswered } = totalsOf(grades);
  return {
    ...basics,
    finished_at: attempt.finishedAt,
    revision,
    status,
    cause,
    score: formatPoints(score),
    max_score: formatPoints(wholePoints(FULL_SCORE)),
    total_count: grades.length,
    correct_count: correct,
    incorrect_count: incorrect,
    unanswered_count: unanswered,
  };
}

async function regradeData(db: Queryable, id: number): Promise<object> {
  const regrade = await getRegrade(db, id);
  const { total, changed, raised, lowered, skipped } = await countRegrade(db, regrade);
  const { examId, version, state } = regrade;
  return {
    regrade_id: id,
    exam_id: examId,
    version,
    state,
    total,
    changed,
    raised,
    lowered,
    skipped,
  };
}
