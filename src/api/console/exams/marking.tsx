import { z } from 'zod';
import { getAttempt } from '#records/attempts/attempt.ts';
import { nextToMark } from '#operations/grading/marking-queue.ts';
import { theExam } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { idField } from '../../http/input.ts';
import { route } from '../../http/route.ts';
import { ReviewedQuestion } from '../../pages/review/reviewed-question.tsx';
import { loadReviewed } from '../../student/questions.ts';
import { EXAM_PATH, examTab } from './exam-layout.tsx';
import { MarkFields, MarksForm, STAFF_WORDS } from './marks-form.tsx';

const After = z.object({ question: idField.default(0), attempt: idField.default(0) });

/** It shows no names, so that marks are given blind. */
const markingRoute = route(
  {
    method: 'get',
    path: `${EXAM_PATH}/marking`,
    rule: holding('manage_grades', theExam),
    query: After,
  },
  async (call, { grant, query }) => {
    const { exam } = grant;
    const tab = { ...grant, tab: 'Marking' } as const;
    const next = await nextToMark(call.core.db, exam.id, {
      questionId: query.question,
      attemptId: query.attempt,
    });
    const attempt = next && (await getAttempt(call.core.db, next.attemptId));
    const questions = attempt ? await loadReviewed(call, attempt) : [];
    const reviewed = questions.find(({ question }) => question.id === next?.questionId);
    if (!next || !attempt || !reviewed)
      return examTab(call, tab, <p class="sheet">No answer awaits a mark.</p>);

    const onward = `/admin/exams/${exam.id}/marking?question=${next.questionId}&attempt=${attempt.id}`;
    return examTab(
      call,
      tab,
      <>
        <p class="quiet">
          {next.waiting} to mark. Type the points and press <kbd>Enter</kbd>, or <kbd>Ctrl</kbd>+
          <kbd>Enter</kbd> in the comment. <kbd>Esc</kbd>{' '}
          <a href={call.links.path(onward)} data-on-escape>
            skips this one
          </a>
          .
        </p>
        <ReviewedQuestion reviewed={reviewed} words={STAFF_WORDS} isForStaff>
          <MarksForm
            exam={exam}
            attempt={attempt}
            goesTo={onward}
            says="The mark is saved."
            button="Save and go on"
            look="primary"
          >
            <MarkFields reviewed={reviewed} isInQueue />
          </MarksForm>
        </ReviewedQuestion>
      </>,
    );
  },
);

export const markingPages = [markingRoute];
