import { formatPoints, toPoints } from '#quiz/format/points.ts';
import { type Attempt, hasBegun, secondsLeft } from '#records/attempts/attempt.ts';
import { scoreHoldOf } from '#operations/reviews/release.ts';
import type { Api } from '../http/call.ts';
import { loadCover } from './cover.ts';
import { loadQuestions } from './questions.ts';

export function clockJson(attempt: Attempt): object {
  return {
    state: attempt.state,
    end_at: attempt.endAt,
    time_left: secondsLeft(attempt),
    server_time: attempt.now,
  };
}

export async function attemptJson(api: Api, attempt: Attempt): Promise<object> {
  const { exam, title, statement, language, total, sections } = await loadCover(api, attempt);
  const hold = await scoreHoldOf(api.core, exam, attempt);
  return {
    attempt_id: attempt.id,
    ...clockJson(attempt),
    title,
    statement,
    language,
    time_limit: exam.timeLimit,
    needs_access_code: exam.accessCode !== null,
    score: attempt.score === null || hold ? null : formatPoints(attempt.score),
    ...(hold && { score_withheld: hold }),
    max_score: formatPoints(toPoints(total)),
    ...(hasBegun(attempt) &&
      sections.length > 0 && {
        sections: sections.map(({ answerAny, ...section }) => ({
          ...section,
          answer_any: answerAny,
        })),
      }),
    ...(hasBegun(attempt) ? await loadQuestions(api, attempt) : { answers: {} }),
  };
}
