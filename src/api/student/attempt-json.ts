import { z } from 'zod';
import { formatPoints, toPoints } from '#quiz/format/points.ts';
import { type Attempt, hasBegun } from '#records/attempts/attempt.ts';
import { ScoresPolicy } from '#records/exams/exam.ts';
import { scoreHoldOf } from '#operations/reviews/release.ts';
import type { Api } from '../http/call.ts';
import { decimal } from '../http/replies.ts';
import { AnnouncementJson, announcementsJson, clockJson, ClockJson } from './clock-json.ts';
import { loadCover } from './cover.ts';
import { AnswersJson, QuestionJson } from './question-json.ts';
import { loadQuestions } from './questions.ts';

export const StudentAttemptJson = z
  .object({
    attempt_id: z.int(),
    ...ClockJson.shape,
    announcements: z.array(AnnouncementJson),
    title: z.string(),
    statement: z.string(),
    language: z.string(),
    time_limit: z.number().nullable().describe('In minutes.'),
    needs_access_code: z.boolean(),
    needs_seb: z.boolean(),
    score: decimal.nullable(),
    score_withheld: ScoresPolicy.exclude(['immediately']).optional(),
    max_score: decimal,
    sections: z
      .array(z.object({ title: z.string(), statement: z.string(), answer_any: z.int().optional() }))
      .optional(),
    questions: z.array(QuestionJson).optional().describe('Once it has begun, except in a pause.'),
    answers: AnswersJson,
  })
  .meta({ id: 'StudentAttempt' });
export type StudentAttemptJson = z.infer<typeof StudentAttemptJson>;

export async function attemptJson(api: Api, attempt: Attempt): Promise<StudentAttemptJson> {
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
