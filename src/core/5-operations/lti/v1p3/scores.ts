import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { formatPoints } from '#quiz/format/points.ts';
import type { Exchange, SendInTime } from '#outbox/deliveries/delivery.ts';
import type { Grade } from '../grade.ts';
import type { Registration } from '../platforms.ts';
import { scoreToken } from './access-token.ts';

/** Moodle counts in whole seconds, and answers 409 to a score that is no newer than the last. */
const NEXT_SECOND_MS = 1000;

/** Assignment and Grade Services. */
export async function postScore(
  parts: Uses<'db' | 'keyring'>,
  platform: Registration,
  grade: Grade,
  send: SendInTime,
): Promise<Exchange> {
  const readAt = performance.now();
  const token = await scoreToken(parts, platform, send);
  if (typeof token !== 'string') return token;

  // Moodle's line items have a query, which must stay behind the path.
  const url = new URL(grade.url);
  url.pathname = url.pathname.replace(/\/?$/, '/scores');
  const headers = {
    'content-type': 'application/vnd.ims.lis.v1.score+json',
    authorization: `Bearer ${token}`,
  };
  const post = (): Promise<Exchange> => {
    const timestamp = new Date(+grade.now + performance.now() - readAt);
    return send({ url: url.href, headers, body: JSON.stringify({ ...scoreOf(grade), timestamp }) });
  };

  let exchange = await post();
  if (exchange.status === 409) exchange = await sleep(NEXT_SECOND_MS).then(post);
  if (exchange.status === 401)
    await parts.db.run(
      sql`update lti_platforms set token_expires_at = null where id = ${platform.id}`,
    );
  // Canvas says so of a concluded course, of one who is no student, and of attempts that are used up.
  return exchange.status === 422 ? { ...exchange, isFinal: true } : exchange;
}

function scoreOf(grade: Grade): object {
  return {
    userId: grade.subject,
    scoreGiven: Number(formatPoints(Math.max(grade.keptScore, 0))),
    scoreMaximum: grade.keptTotal / 100,
    activityProgress: 'Completed',
    gradingProgress: grade.awaitsMark ? 'PendingManual' : 'FullyGraded',
    // A late delivery must not make the work late.
    submission: { submittedAt: grade.submittedAt },
    // Canvas would count each changed score as another of the student's attempts.
    'https://canvas.instructure.com/lti/submission': {
      new_submission: grade.isNewAttempt,
      submitted_at: grade.submittedAt,
    },
  };
}
