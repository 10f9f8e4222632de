import type { VNode } from 'preact';
import { z } from 'zod';
import { OBSTACLES } from '#quiz/questions/grouping.ts';
import type { Question } from '#quiz/quizzes/quiz.ts';
import type { Exam } from '#records/exams/exam.ts';
import { versionToTake } from '#records/exams/gates.ts';
import {
  ANSWER_GROUPS,
  type AnswerGroup,
  type AnswerGroups,
} from '#operations/analyses/answer-groups.ts';
import { askFor } from '#operations/analyses/ask.ts';
import {
  getQuestionWithBlanks,
  listQuestionsWithBlanks,
} from '#operations/analyses/questions-with-blanks.ts';
import { mayAccept, questionField, readsAnswers } from '../../admin/answer-groups.ts';
import { type Route, route } from '../../http/route.ts';
import { AnalysisProgress } from '../parts/analysis-progress.tsx';
import { ApiForm } from '../parts/api-form.tsx';
import { Hidden } from '../parts/fields.tsx';
import { Link, Panel } from '../parts/layout.tsx';
import { Table } from '../parts/table.tsx';
import { EXAM_PATH } from './exam-layout.tsx';
import { statisticsView } from './statistics-layout.tsx';

export const answerGroupPages: Route[] = [
  route(
    {
      method: 'get',
      path: `${EXAM_PATH}/answers`,
      rule: readsAnswers,
      query: z.object({ question: questionField.optional() }),
    },
    async (call, { grant, query }) => {
      const { core } = call;
      const { exam } = grant;
      const view = { ...grant, view: 'Typed answers' } as const;
      if (query.question === undefined) {
        const questions = await listQuestionsWithBlanks(core.db, exam);
        return statisticsView(call, view, <Questions exam={exam} questions={questions} />);
      }

      const question = await getQuestionWithBlanks(core.db, exam, query.question);
      const parameters = { questionId: question.id, versionId: versionToTake(exam) };
      const analysis = await askFor(core, exam, ANSWER_GROUPS, parameters);
      const accepts = mayAccept(grant);
      return statisticsView(
        call,
        view,
        <>
          <Panel title={question.title || question.file}>
            {analysis.state === 'done' ? (
              <Summary found={analysis.result} accepts={accepts} />
            ) : (
              <AnalysisProgress analysis={analysis} />
            )}
            <p>
              <Link to={`/admin/exams/${exam.id}/answers`}>All questions with blanks</Link>
            </p>
          </Panel>
          {analysis.state === 'done' && (
            <Blanks {...{ exam, question, accepts }} groups={analysis.result.groups} />
          )}
        </>,
      );
    },
  ),
];

const inDigits = (number: number): string => number.toLocaleString('en');

function Questions({ exam, questions }: { exam: Exam; questions: Question[] }): VNode {
  return (
    <Panel title="Questions with blanks">
      <p class="quiet">Open one to see what was typed, and to accept an answer for everybody.</p>
      <Table
        label="Questions with blanks"
        rows={questions}
        empty="This exam has no question with blanks."
        columns={{
          Question: ({ title, file }) => (
            <Link to={`/admin/exams/${exam.id}/answers?question=${encodeURIComponent(file)}`}>
              <bdi>{title || file}</bdi>
            </Link>
          ),
          File: ({ file }) => <code>{file}</code>,
        }}
      />
    </Panel>
  );
}

interface Asked {
  exam: Exam;
  question: Question;
}

function Summary({ found, accepts }: { found: AnswerGroups; accepts: boolean }): VNode {
  const { attempts, leftOut } = found;
  if (attempts === 0) return <p>No graded attempt has an answer to it yet.</p>;
  return (
    <>
      <p>
        Graded attempts with an answer: {inDigits(attempts)}.
        {leftOut.answers > 0 && ` Rarer answers that are not listed: ${inDigits(leftOut.answers)}.`}
      </p>
      {accepts && (
        <p class="quiet">
          Accepting an answer adds it to the key. You then see who gains, before any mark changes.
        </p>
      )}
    </>
  );
}

function Blanks({
  groups,
  accepts,
  ...asked
}: Asked & { groups: AnswerGroup[]; accepts: boolean }): VNode {
  const blanks = [...new Set(groups.map(({ blank }) => blank))].sort((a, b) =>
    a.localeCompare(b, 'en', { numeric: true }),
  );
  return (
    <>
      {blanks.map((blank) => (
        <Panel title={`Blank ${blank}`}>
          <Table
            label={`Answers to ${blank}`}
            rows={groups.filter((group) => group.blank === blank)}
            empty="Nobody has answered it."
            columns={{
              Answer: (group) => <Typed group={group} />,
              Attempts: ({ count }) => inDigits(count),
              Marked: ({ share }) => <Marked share={share} />,
              Action: accepts && ((group) => <Accept {...asked} group={group} />),
            }}
          />
        </Panel>
      ))}
    </>
  );
}

function Typed({ group: { answer, relation, language } }: { group: AnswerGroup }): VNode {
  if (relation) return <em>{answer}</em>;
  return (
    <>
      <code class="verbatim" dir="auto">
        {answer}
      </code>{' '}
      {language && <span class="tag">{language}</span>}
    </>
  );
}

function Marked({ share }: { share: number }): VNode {
  if (share === 1) return <span class="tag good">Right</span>;
  if (share > 0) return <span class="tag warn">Partly right</span>;
  return <span class="tag bad">Wrong</span>;
}

function Accept({ exam, question, group }: Asked & { group: AnswerGroup }): VNode | null {
  if (group.keys === 'is_correct') return null;
  if (typeof group.keys === 'string') return <span class="quiet">{OBSTACLES[group.keys]}</span>;
  return (
    <ApiForm
      calls={`POST /exams/${exam.id}/answer-groups/accept`}
      button="Accept"
      look="small"
      class="inline"
      goesTo={`/admin/exams/${exam.id}/versions/{number}`}
    >
      <Hidden values={{ question: question.file, group: group.id }} />
    </ApiForm>
  );
}
