import type { ComponentProps, VNode } from 'preact';
import { formatPoints } from '#quiz/format/points.ts';
import { riskOf } from '#quiz/quizzes/quiz.ts';
import { stampOf } from '#operations/grading/mark-answer.ts';
import type { Reviewed } from '#operations/reviews/review.ts';
import type { ShownItem } from '#operations/reviews/rubric.ts';
import { ShortProse } from '../../pages/prose.tsx';
import { ItemPoints } from '../../pages/review/rubric.tsx';
import { en, type Words } from '../../pages/words/en.ts';
import { ApiForm } from '../parts/api-form.tsx';
import { Field, Hidden, TextArea } from '../parts/fields.tsx';

export const STAFF_WORDS: Words = {
  ...en,
  yourAnswer: 'Student’s answer',
  review: { ...en.review, teacherSays: 'Comment' },
};

/** One for each of a rubric's first items. */
const KEYS = '1234567890';

interface Props extends Pick<ComponentProps<typeof ApiForm>, 'button' | 'look' | 'goesTo'> {
  attemptId: number;
  reviewed: Reviewed;
  /** In the queue a mark must be given, and saving it claims the next answer. */
  isInQueue?: boolean;
}

export function MarkForm({ attemptId, reviewed, isInQueue = false, ...form }: Props): VNode {
  const { question, grade, rubric } = reviewed;
  const items = rubric?.items ?? [];
  const isTicked = items.some((item) => item.isTicked);
  const hints = [
    items.length > 0 && 'Typed points take the place of ticks, and do not follow the rubric.',
    !isInQueue && 'Leave it empty to keep the points. No regrade changes a mark.',
  ];
  return (
    <ApiForm
      calls={`PUT /attempts/${attemptId}/marks/${grade.id}`}
      class="stack mark-form"
      says="The mark is saved."
      {...form}
    >
      <Hidden values={{ stamp: stampOf(reviewed), next: isInQueue }} />
      {items.length > 0 && (
        <fieldset class="choices">
          <legend class="unseen">Rubric</legend>
          {items.map((item, index) => (
            <Tick item={item} shortcut={isInQueue ? KEYS[index] : undefined} />
          ))}
        </fieldset>
      )}
      <Field
        label={`Points, out of ${formatPoints(grade.possible)}`}
        hint={hints.filter(Boolean).join(' ')}
        name="points"
        type="number"
        min={formatPoints(Math.min(grade.points, 0 - riskOf(question).points))}
        max={formatPoints(Math.max(grade.points, grade.possible))}
        step="0.01"
        value={isInQueue && grade.isMarked && !isTicked ? formatPoints(grade.points) : undefined}
        placeholder={isTicked ? formatPoints(grade.points) : undefined}
        data-possible={grade.possible}
        autofocus={isInQueue && items.length === 0}
        required={isInQueue && !isTicked}
      />
      <TextArea
        label="Comment for the student"
        name="comment"
        rows={2}
        maxlength={10_000}
        value={grade.comment}
      />
    </ApiForm>
  );
}

function Tick({ item, shortcut }: { item: ShownItem; shortcut: string | undefined }): VNode {
  return (
    <label class="reviewed-choice rubric-item">
      <input
        type="checkbox"
        autocomplete="off"
        name="ticks"
        value={item.id}
        checked={item.isTicked}
        aria-keyshortcuts={shortcut}
        data-points={item.points}
        data-optional
      />
      {shortcut && <kbd aria-hidden="true">{shortcut}</kbd>}
      <ShortProse text={item.title} />
      {item.isRemoved && <span class="tag">No longer in the rubric</span>}
      <ItemPoints points={item.points} />
    </label>
  );
}
