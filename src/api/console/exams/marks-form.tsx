import type { ComponentProps, VNode } from 'preact';
import { formatPoints } from '#quiz/format/points.ts';
import { riskOf } from '#quiz/quizzes/quiz.ts';
import type { Attempt } from '#records/attempts/attempt.ts';
import type { Exam } from '#records/exams/exam.ts';
import type { Reviewed } from '#operations/reviews/review.ts';
import { en, type Words } from '../../pages/words/en.ts';
import { ApiForm } from '../parts/api-form.tsx';
import { Field, Hidden, TextArea } from '../parts/fields.tsx';
import { quizPath } from './exam-layout.tsx';

export const MARKS = 'quiz_submissions[]';

export const STAFF_WORDS: Words = {
  ...en,
  yourAnswer: 'Student’s answer',
  review: { ...en.review, teacherSays: 'Comment' },
};

interface Props extends Omit<ComponentProps<typeof ApiForm>, 'calls'> {
  exam: Exam;
  attempt: Pick<Attempt, 'candidateId' | 'number'>;
}

export function MarksForm({ exam, attempt, children, ...form }: Props): VNode {
  return (
    <ApiForm canvas calls={`PUT ${quizPath(exam)}/submissions/${attempt.candidateId}`} {...form}>
      <Hidden values={{ [`${MARKS}[attempt]`]: attempt.number }} />
      {children}
    </ApiForm>
  );
}

/** In the queue the points have the focus, and must be given. */
export function MarkFields({
  reviewed: { question, grade },
  isInQueue = false,
}: {
  reviewed: Reviewed;
  isInQueue?: boolean;
}): VNode {
  const name = `${MARKS}[questions][${grade.id}]`;
  return (
    <>
      <Field
        label={`Points, out of ${formatPoints(grade.possible)}`}
        hint={
          isInQueue ? undefined : 'Leave it empty to keep the points. No regrade changes a mark.'
        }
        name={`${name}[score]`}
        type="number"
        min={formatPoints(Math.min(grade.points, 0 - riskOf(question).points))}
        max={formatPoints(grade.possible)}
        step="0.01"
        autofocus={isInQueue}
        required={isInQueue}
      />
      <TextArea
        label="Comment for the student"
        name={`${name}[comment]`}
        rows={2}
        maxlength={10_000}
        value={grade.comment}
      />
    </>
  );
}
