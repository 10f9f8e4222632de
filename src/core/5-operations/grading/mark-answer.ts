import { createHash } from 'node:crypto';
import { conflict, found } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { formatPoints } from '#quiz/format/points.ts';
import type { Answer } from '#quiz/questions/contract.ts';
import type { QuestionGrade } from '#quiz/scoring/grade.ts';
import type { Actor } from '#tenancy/audit/audit.ts';
import { readAnswers } from '#records/attempts/answers.ts';
import type { Attempt } from '#records/attempts/attempt.ts';
import type { WithOutlets } from '#records/results/record.ts';
import { refuseIfClaimed, releaseClaim } from './claims.ts';
import { type Mark, markAttempt } from './mark.ts';
import type { AnswerRef } from './marking-queue.ts';

/**
 * Stands for an answer and what a marker has made of it. The attempt's revision would not do: it also
 * moves with other questions' marks, with regrades and with a rubric's points.
 */
export function stampOf({ answer, grade }: { answer?: Answer; grade: QuestionGrade }): string {
  const mark = grade.isMarked && (grade.ticks ?? grade.points);
  const seen = JSON.stringify([answer, mark, grade.comment]);
  return createHash('sha256').update(seen).digest('hex').slice(0, 16);
}

/** Marks one answer, unless another marker has it, or it is no longer as `stamp` says it was seen. */
export function markAnswer(
  parts: Uses<'db' | 'queues'> & WithOutlets,
  actor: Actor,
  ref: AnswerRef,
  { stamp, ...mark }: Mark & { stamp: string },
): Promise<Attempt> {
  return markAttempt(parts, actor, ref.attemptId, {
    questions: new Map([[String(ref.questionId), mark]]),
    async check(tx, before, after) {
      const answer = (await readAnswers(tx, ref.attemptId)).get(ref.questionId);
      const gradeIn = (grades: QuestionGrade[]): QuestionGrade =>
        found(
          'question',
          grades.find(({ id }) => id === ref.questionId),
        );
      const grade = gradeIn(before);
      const present = stampOf({ answer, grade });
      // A save that is sent twice overwrites nothing.
      if (present !== stampOf({ answer, grade: gradeIn(after) })) {
        if (present !== stamp) throw overtaken(grade);
        await refuseIfClaimed(tx, actor, ref);
      }
      await releaseClaim(tx, actor, ref);
    },
  });
}

function overtaken({ isMarked, points }: QuestionGrade): Error {
  const news = isMarked
    ? `This answer has been marked since you opened it, and has ${formatPoints(points)} points.`
    : 'This answer or its comment has changed since you opened it.';
  return conflict('mark_changed', `${news} Yours is not saved. Open it again to see it.`);
}
