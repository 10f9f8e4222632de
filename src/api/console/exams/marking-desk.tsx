import type { ComponentProps, VNode } from 'preact';
import { notFound } from '#platform/errors.ts';
import { findAttemptRecord } from '#records/attempts/records.ts';
import { countWaiting, type QuestionRef } from '#operations/grading/marking-queue.ts';
import { loadAnswer } from '../../admin/marking.ts';
import type { Call } from '../../http/call.ts';
import { ADMIN_PREFIX } from '../../links.ts';
import { ReviewedQuestion } from '../../pages/review/reviewed-question.tsx';
import { ApiForm } from '../parts/api-form.tsx';
import { Hidden } from '../parts/fields.tsx';
import { Link } from '../parts/layout.tsx';
import { MarkForm, STAFF_WORDS } from './marks-form.tsx';

interface Spot extends QuestionRef {
  names?: boolean;
  /** Without it, the question's list of answers. */
  attempt?: number | `{${string}}`;
  previous?: number;
}

export function markingPath({ examId, questionId, names, attempt, previous }: Spot): string {
  const query = Object.entries({ attempt, previous, names })
    .filter(([, value]) => value)
    .map((pair) => pair.join('='));
  return `/admin/exams/${examId}/marking/${questionId}${query.length > 0 ? '?' : ''}${query.join('&')}`;
}

export function toMark({ count, hasMore }: { count: number; hasMore: boolean }): string {
  return `${hasMore ? 'Over ' : ''}${count.toLocaleString('en')} to mark`;
}

interface NextProps extends Pick<ComponentProps<typeof ApiForm>, 'button' | 'look' | 'id'> {
  at: Spot & { attempt?: number };
}

/** Claims the answer after the one at this spot, and goes there. */
export function NextAnswer({ at, ...form }: NextProps): VNode {
  return (
    <ApiForm
      calls={`POST /exams/${at.examId}/marking/${at.questionId}/next`}
      goesTo={markingPath({ ...at, attempt: '{attempt_id}', previous: at.attempt })}
      class="inline"
      {...form}
    >
      {at.attempt && <Hidden values={{ after: at.attempt }} />}
    </ApiForm>
  );
}

/** One answer, with all that its marker needs. */
export async function markingDesk(
  call: Call,
  at: Spot & { attempt: number },
  previous?: number,
): Promise<VNode> {
  const { db } = call.core;
  const { questionId, attempt: attemptId, names } = at;
  const attempt = await findAttemptRecord(db, attemptId);
  if (attempt?.examId !== at.examId) throw notFound('attempt');
  const reviewed = await loadAnswer(call, { attemptId, questionId });
  const waiting = await countWaiting(db, at);
  const claim = call.links.path(`${ADMIN_PREFIX}/attempts/${attemptId}/marks/${questionId}/claim`);
  return (
    <div class="live-part" data-claim={claim}>
      <div class="actions">
        <strong>
          <bdi>{names ? attempt.name : `Answer ${attemptId}`}</bdi>
        </strong>
        <span class="quiet">{toMark(waiting)}</span>
        <Link to={markingPath({ ...at, attempt: undefined })}>All answers</Link>
        <Link to={markingPath({ ...at, previous, names: !names })}>
          {names ? 'Hide names' : 'Show names'}
        </Link>
        {previous && (
          <a
            href={call.links.path(markingPath({ ...at, attempt: previous }))}
            aria-keyshortcuts="b"
          >
            Back to the last one
          </a>
        )}
        <NextAnswer at={at} button="Skip" look="small" id="skip" />
      </div>
      <p class="notice bad" role="alert" data-claim-lost hidden />
      {/* The form shows the ticks. */}
      <ReviewedQuestion
        reviewed={{ ...reviewed, rubric: undefined }}
        words={STAFF_WORDS}
        isForStaff
      >
        <MarkForm
          attemptId={attemptId}
          reviewed={reviewed}
          goesTo={markingPath({ ...at, attempt: '{next_attempt_id}', previous: attemptId })}
          button="Save and go on"
          look="primary"
          isInQueue
        />
      </ReviewedQuestion>
      <p class="quiet">
        {Boolean(reviewed.rubric?.items.length) && (
          <>
            The digits tick items. <kbd>P</kbd> goes to the points, <kbd>C</kbd> to the comment, and{' '}
            <kbd>B</kbd> back.{' '}
          </>
        )}
        <kbd>Enter</kbd> saves, or <kbd>Ctrl</kbd>+<kbd>Enter</kbd> in the comment. <kbd>Esc</kbd>{' '}
        skips.
      </p>
    </div>
  );
}
