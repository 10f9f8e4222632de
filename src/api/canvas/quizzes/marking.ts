import { z } from 'zod';
import { invalid } from '#platform/errors.ts';
import { markAttempt } from '#operations/grading/mark.ts';
import { holding } from '../../access/rules.ts';
import { MB } from '../../http/body.ts';
import { commentField, entriesField, pointsField, unlessEmpty } from '../../http/input.ts';
import { route } from '../../http/route.ts';
import { theSubmissionOfQuiz } from './locators.ts';
import { SubmissionsJson } from './submission-json.ts';
import { loadSubmission } from './submission.ts';
import { attemptReply, SUBMISSION_PATH } from './submissions.ts';
import { attemptNumberField, awaitWorker } from './taking.ts';

const Mark = z.object({ score: unlessEmpty(pointsField), comment: commentField.nullish() });

const Marks = z.object({
  attempt: attemptNumberField,
  fudge_points: unlessEmpty(pointsField),
  questions: entriesField(Mark).nullish(),
});

/** As in Canvas, only the first element counts. */
const Update = z.object({
  quiz_submissions: z.tuple([Marks], z.unknown(), { error: 'must be a list of one object' }),
});

export const markingRoute = route(
  {
    method: 'put',
    path: SUBMISSION_PATH,
    rule: holding('manage_grades', theSubmissionOfQuiz),
    body: Update,
    bodyLimit: MB,
    replies: { 200: SubmissionsJson },
  },
  async (call, { grant, body }) => {
    const [{ attempt: number, fudge_points: fudge, questions }] = body.quiz_submissions;
    const { attempt } = await loadSubmission(call.core.db, grant.candidate, number);
    if (!attempt)
      throw invalid('bad_field', `"attempt" is ${number}, but there is no such attempt.`);
    await awaitWorker(call, attempt.id);

    const marks = [...(questions ?? [])].map(
      ([id, { score, comment }]) => [id, { points: score, comment: comment ?? undefined }] as const,
    );
    await markAttempt(call.core, grant.actor, attempt.id, { questions: new Map(marks), fudge });
    return attemptReply(call, grant, attempt);
  },
);
