import { z } from 'zod';
import { formatPoints, percentOf } from '#quiz/format/points.ts';
import type { AttemptState } from '#records/attempts/attempt.ts';
import type { AttemptRecord } from '#records/attempts/records.ts';
import { type Ranking, rankingJson } from '#records/results/ranks.ts';
import { decimal } from '../http/replies.ts';
import type { Links } from '../links.ts';
import { formatSeconds } from '../pages/duration.ts';
import { AttemptStateJson } from '../student/clock-json.ts';

/** Testpress's three states, by the numbers that its filter takes. */
export const TESTPRESS_STATES = {
  0: { label: 'Running', states: ['running', 'submitted'] },
  1: { label: 'Completed', states: ['graded', 'pending_review'] },
  3: { label: 'Not started', states: ['preparing', 'ready', 'cancelled', 'failed'] },
} satisfies Record<number, { label: AttemptJson['state']; states: AttemptState[] }>;

const Microseconds = z.string().meta({ format: 'date-time' });
const Duration = z.string().describe('Such as "0:05:09".');

export const RankingJson = z.object({
  rank: z.int().nullable(),
  max_rank: z.int(),
  percentile: z.string().nullable().describe('With seven decimals.'),
  section_percentiles: z.array(z.string().nullable()),
});
export type RankingJson = z.infer<typeof RankingJson>;

/** Webhooks share this serialiser, so it lives in the core, which knows no reply's schema. */
export function rankingJsonOf(ranking: Ranking): RankingJson {
  return rankingJson(ranking) as RankingJson;
}

export const AttemptJson = z
  .object({
    id: z.int(),
    date: Microseconds,
    exam_id: z.int(),
    user_id: z.int(),
    email: z.string().nullable(),
    name: z.string(),
    phone: z.null(),
    correct_answers_count: z.int(),
    incorrect_answers_count: z.int(),
    unanswered_count: z.int(),
    score: decimal.nullable(),
    percentage: z.number(),
    time_taken: Duration,
    remaining_time: Duration.nullable(),
    result: z.enum(['Pass', 'Fail', 'Pending', 'Not taken']),
    state: z.enum(['Running', 'Completed', 'Not started']),
    last_started_time: Microseconds.nullable(),
    last_answer_updated_time: Microseconds.nullable(),
    speed: z.int().describe('Answers an hour.'),
    exam_url: z.url(),
    user_url: z.url(),
    max_score: decimal,
    institute_attempt_id: z.string().nullable(),
    revision: z.int(),
    ...RankingJson.shape,
    kept_score: decimal.nullable(),
    attempt_state: AttemptStateJson,
    failure: z.string().nullable(),
    number: z.int(),
    version: z.int(),
    seed: z.int(),
  })
  .meta({ id: 'Attempt' });
export type AttemptJson = z.infer<typeof AttemptJson>;

/** An attempt in the fields and spellings of Testpress's list, followed by ours. */
export function attemptRecordJson(
  links: Links,
  attempt: AttemptRecord,
  ranking: Ranking,
): AttemptJson {
  const { startedAt, finishedAt, endAt, now } = attempt;
  const secondsTaken = startedAt ? secondsBetween(startedAt, finishedAt ?? now) : 0;
  const answered = (attempt.correctCount ?? 0) + (attempt.incorrectCount ?? 0);
  const group = Object.values(TESTPRESS_STATES).find(({ states }) =>
    states.some((state) => state === attempt.state),
  );
  return {
    id: attempt.id,
    date: microseconds(startedAt ?? attempt.createdAt),
    exam_id: attempt.examId,
    user_id: attempt.userId,
    email: attempt.email,
    name: attempt.name,
    phone: null,
    correct_answers_count: attempt.correctCount ?? 0,
    incorrect_answers_count: attempt.incorrectCount ?? 0,
    unanswered_count: attempt.unansweredCount ?? 0,
    score: attempt.score === null ? null : formatPoints(attempt.score),
    percentage: percentOf(attempt.score ?? 0, attempt.total) / 100,
    time_taken: duration(secondsTaken),
    remaining_time: endAt && duration(secondsBetween(finishedAt ?? now, endAt)),
    result: resultOf(attempt),
    state: group?.label ?? 'Not started',
    last_started_time: startedAt && microseconds(startedAt),
    last_answer_updated_time: attempt.lastAnswerAt && microseconds(attempt.lastAnswerAt),
    speed: secondsTaken > 0 ? Math.round((answered * 3600) / secondsTaken) : 0,
    exam_url: links.adminApi('exams', attempt.examId),
    user_url: links.adminApi('users', attempt.userId),

    max_score: formatPoints(attempt.total),
    institute_attempt_id: attempt.instituteAttemptId,
    revision: attempt.revision,
    ...rankingJsonOf(ranking),
    kept_score: attempt.keptScore === null ? null : formatPoints(attempt.keptScore),
    attempt_state: attempt.state,
    failure: attempt.failure,
    number: attempt.number,
    version: attempt.version,
    seed: attempt.seed,
  };
}

function resultOf({ state, score, total, passPercentage }: AttemptRecord): AttemptJson['result'] {
  if (score === null) return 'Not taken';
  if (state === 'pending_review') return 'Pending';
  return (100 * score) / total >= (passPercentage ?? -Infinity) ? 'Pass' : 'Fail';
}

function secondsBetween(from: Date, to: Date): number {
  return Math.max(0, Math.round((+to - +from) / 1000));
}

/** `0:05:09` */
function duration(seconds: number): string {
  return (seconds < 3600 ? '0:' : '') + formatSeconds(seconds);
}

function microseconds(moment: Date): string {
  return moment.toISOString().replace('Z', '000Z');
}
