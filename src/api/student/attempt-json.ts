import { formatPoints, toPoints } from '#quiz/format/points.ts';
import { type Attempt, hasBegun } from '#records/attempts/attempt.ts';
import { scoreHoldOf } from '#operations/reviews/release.ts';
import type { Api } from '../http/call.ts';
import { announcementsJson, clockJson } from './clock-json.ts';
import { loadCover } from './cover.ts';
import { loadQuestions } from './questions.ts';

export async function attemptJson(api: Api, attempt: Attempt): Promise<object> {
  const { exam, title, statement, language, total, sections } = await loadCover(api, attempt);
  const hold = await scoreHoldOf(api.core, exam, attempt);
  const showsQuestions = hasBegun(attempt) && !attempt.isPaused;
  return {
    attempt_id: attempt.id,
    ...clockJson(attempt),
    announcements: await announcementsJson(api, attempt),
    title,
    statement,
    language,
    time_limit: exam.timeLimit,
    needs_access_code: exam.accessCode !== null,
    needs_seb: exam.requireSeb,
    score: attempt.score === null || hold ? null : formatPoints(attempt.score),
    ...(hold && { score_withheld: hold }),
    max_score: formatPoints(toPoints(total)),
    ...(showsQuestions &&
      sections.length > 0 && {
        sections: sections.map(({ answerAny, ...section }) => ({
          ...section,
          answer_any: answerAny,
        })),
      }),
    ...(showsQuestions ? await loadQuestions(api, attempt) : { answers: {} }),
  };
}
