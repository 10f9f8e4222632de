import type { VNode } from 'preact';
import { found } from '#platform/errors.ts';
import { formatPoints } from '#quiz/format/points.ts';
import type { QuestionGrade } from '#quiz/scoring/grade.ts';
import { itemsOnOffer, type RubricItem, wordingIn } from '#quiz/scoring/rubric.ts';
import type { Exam } from '#records/exams/exam.ts';
import {
  ANSWER_STATES,
  countWaiting,
  listAnswers,
  listOpenQuestions,
  readProgress,
} from '#operations/grading/marking-queue.ts';
import { findRemarking, type Remarking } from '#operations/grading/remarking.ts';
import { readRubrics } from '#operations/grading/rubrics.ts';
import { theExam } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { AnswersQuery } from '../../admin/marking.ts';
import { idField, unlessEmpty } from '../../http/input.ts';
import { route } from '../../http/route.ts';
import { ApiForm } from '../parts/api-form.tsx';
import { Field, Hidden, Select } from '../parts/fields.tsx';
import { Link, Panel } from '../parts/layout.tsx';
import { Filters, optionsOf, PagedTable, rowsOf, Table } from '../parts/table.tsx';
import { EXAM_PATH, examTab } from './exam-layout.tsx';
import { markingDesk, markingPath, NextAnswer, toMark } from './marking-desk.tsx';

const rule = holding('manage_grades', theExam);

const questionsRoute = route(
  { method: 'get', path: `${EXAM_PATH}/marking`, rule },
  async (call, { grant }) => {
    const examId = grant.exam.id;
    return examTab(
      call,
      { ...grant, tab: 'Marking' },
      <Panel title="Open questions">
        <Table
          label="Open questions"
          rows={await readProgress(call.core.db, grant.exam)}
          empty="This exam has no question that a teacher marks."
          columns={{
            Question: ({ id, title, file }) => (
              <Link to={markingPath({ examId, questionId: id })}>{title || file}</Link>
            ),
            Waiting: ({ waiting }) => waiting.toLocaleString('en'),
            Marked: ({ marked }) => marked.toLocaleString('en'),
            Next: ({ id, waiting }) =>
              waiting > 0 ? (
                <NextAnswer at={{ examId, questionId: id }} button="Mark" look="small" />
              ) : (
                '–'
              ),
          }}
        />
      </Panel>,
    );
  },
);

/** A form that finds no next answer comes here with an empty `attempt`. */
const QuestionQuery = AnswersQuery.extend({
  attempt: unlessEmpty(idField),
  previous: idField.optional(),
});

const questionRoute = route(
  { method: 'get', path: `${EXAM_PATH}/marking/:question`, rule, query: QuestionQuery },
  async (call, { grant, query }) => {
    const { db } = call.core;
    const { actor, exam, place } = grant;
    const tab = { ...grant, tab: 'Marking' } as const;
    const at = { examId: exam.id, questionId: call.id('question'), names: query.names };
    if (query.attempt !== undefined)
      return examTab(
        call,
        tab,
        await markingDesk(call, { ...at, attempt: query.attempt }, query.previous),
      );

    const questions = await listOpenQuestions(db, exam);
    const { title, file } = found(
      'open question',
      questions.find(({ id }) => id === at.questionId),
    );
    const answers = await listAnswers(db, { ...at, state: query.state }, rowsOf(query));
    const waiting = await countWaiting(db, at);
    const items = itemsOnOffer((await readRubrics(db, exam.id)).get(at.questionId));
    const foundNone = call.queryFields().some(([name]) => name === 'attempt');
    return examTab(
      call,
      tab,
      <>
        <Change exam={exam} remarking={await findRemarking(db, exam.id)} />
        <Panel title={title || file}>
          <p>
            {waiting.count === 0 ? 'No answer awaits a mark.' : `${toMark(waiting)}.`}
            {waiting.count > 0 && foundNone && ' Other markers have those now.'}
          </p>
          {waiting.count > 0 && <NextAnswer at={at} button="Mark the next answer" look="primary" />}
          <Filters>
            <Select
              label="Answers"
              name="state"
              options={optionsOf(ANSWER_STATES)}
              value={query.state}
            />
            <Select
              label="Names"
              name="names"
              options={Object.entries({ false: 'Hidden', true: 'Shown' })}
              value={String(query.names)}
            />
          </Filters>
          <PagedTable
            label="Answers"
            found={answers}
            page={query.page}
            empty="No answer was found."
            columns={{
              Answer: ({ attemptId, name }) => (
                <Link to={markingPath({ ...at, attempt: attemptId })}>
                  {query.names ? name : `Answer ${attemptId}`}
                </Link>
              ),
              State: ({ grade, claimedBy }) => (claimedBy ? `With ${claimedBy}` : stateOf(grade)),
              Points: ({ grade }) =>
                grade.outcome === 'pending' ? '–' : formatPoints(grade.points),
            }}
          />
        </Panel>
        {actor.can('manage_assignments', place) && (
          <RubricPoints exam={exam} questionId={at.questionId} items={items} />
        )}
      </>,
    );
  },
);

function stateOf({ outcome, isMarked, isSpare, isBlank, ticks }: QuestionGrade): string {
  if (isMarked) return ticks ? 'Marked by the rubric' : 'Marked with typed points';
  if (outcome === 'pending') return 'Waiting';
  if (isSpare) return 'Not counted';
  return isBlank ? 'Not answered' : 'Scored without a marker';
}

function Change({ exam, remarking }: { exam: Exam; remarking?: Remarking }): VNode | null {
  if (exam.latestState === 'rejected')
    return (
      <p class="notice bad">
        The newest version was rejected, so its rubrics are not in force.{' '}
        <Link to={`/admin/exams/${exam.id}`}>See why</Link>.
      </p>
    );
  if (exam.latestState !== 'checking' && !remarking) return null;
  return (
    <p class="notice" data-live>
      {remarking
        ? `The marks are following the rubric. ${remarking.changed.toLocaleString('en')} have changed so far.`
        : 'The new version is being checked.'}
    </p>
  );
}

function RubricPoints({
  exam,
  questionId,
  items,
}: {
  exam: Exam;
  questionId: number;
  items: RubricItem[];
}): VNode {
  return (
    <Panel title="Rubric">
      {items.length > 0 && (
        <ApiForm
          calls={`PATCH /exams/${exam.id}/marking/${questionId}/rubric`}
          class="grid"
          button="Change the points"
          confirms="Everyone who has a changed item gets a new mark, and their results are sent again. Go on?"
        >
          <Hidden values={{ version: exam.publishedVersion ?? '' }} />
          {items.map(({ id, titles, points }) => (
            <Field
              label={wordingIn(titles, null)}
              name="points"
              data-entry={id}
              type="number"
              step="0.01"
              value={points / 100}
              required
            />
          ))}
        </ApiForm>
      )}
      <p class="quiet">
        {items.length === 0 && 'This question has no rubric. '}
        Add, reword and remove items on the{' '}
        <Link to={`/admin/exams/${exam.id}/questions`}>Questions tab</Link>.
      </p>
    </Panel>
  );
}

export const markingPages = [questionsRoute, questionRoute];
