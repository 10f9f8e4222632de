import { Webhook as Signer } from 'standardwebhooks';
import { z } from 'zod';
import { BytesColumn } from '#platform/db/columns.ts';
import { type Database, type Queryable, sql } from '#platform/db/database.ts';
import { found } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { formatPoints } from '#quiz/format/points.ts';
import { totalsOf } from '#quiz/scoring/grade.ts';
import { sectionJson, totalsBySection } from '#quiz/scoring/score.ts';
import type { Carrier, Claim, OutgoingRequest } from '#outbox/deliveries/delivery.ts';
import { findAttemptRecord } from '#records/attempts/records.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { rankingJson, readRanking } from '#records/results/ranks.ts';
import type { Outlet } from '#records/results/record.ts';
import { eventOf, getResult } from '#records/results/result.ts';
import { getRegrade } from '../regrades/regrade.ts';
import { countRegrade } from '../regrades/summary.ts';
import { webhookDeliveries } from '../webhooks/owe.ts';
import { secretOwner } from '../webhooks/webhook.ts';

const Payload = z.object({
  webhookId: z.int(),
  event: z.string(),
  attemptId: z.int().nullable(),
  revision: z.int().nullable(),
  regradeId: z.int().nullable(),
});
type Payload = z.infer<typeof Payload>;

/** Tells the institute's webhooks. It also carries their events that are no results. */
export const webhookOutlet: Outlet & Carrier<Payload> = {
  kind: 'webhook',
  payload: Payload,
  async deliveriesOf(db, results, cause) {
    if (!results[0] || cause === 'cancelled') return [];
    const happenings = results.map(({ attemptId, revision }) => ({
      subject: `result ${attemptId}`,
      attempt_id: attemptId,
      revision,
    }));
    return webhookDeliveries(db, results[0].instituteId, eventOf(cause), happenings);
  },
  carry: async (parts, delivery, send) => send(await webhookRequest(parts, delivery)),
};

/** A webhook's JSON post, signed by the Standard Webhooks spec. Its id is the same in every try. */
async function webhookRequest(
  { db, keyring }: Uses<'db' | 'keyring'>,
  claim: Claim & Payload,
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

async function attemptData(db: Database, { attemptId, revision }: Payload): Promise<object> {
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
  const { count, correct, incorrect, unanswered } = totalsOf(grades);
  const sections = totalsBySection(await getQuiz(db, attempt), grades);
  return {
    ...basics,
    finished_at: attempt.finishedAt,
    revision,
    status,
    cause,
    score: formatPoints(score),
    max_score: formatPoints(attempt.total),
    total_count: count,
    correct_count: correct,
    incorrect_count: incorrect,
    unanswered_count: unanswered,
    ...rankingJson(await readRanking(db, attempt)),
    ...(sections.length > 0 && { sections: sections.map(sectionJson) }),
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
