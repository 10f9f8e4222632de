import type { VNode } from 'preact';
import { toPoints } from '#quiz/format/points.ts';
import type { Question } from '#quiz/quizzes/quiz.ts';
import type { Permission } from '#tenancy/roles/catalogue.ts';
import type { Exam } from '#records/exams/exam.ts';
import { type ItemStatistics, keyLooksWrong, readItems } from '#operations/statistics/items.ts';
import { readOverview } from '#operations/statistics/overview.ts';
import { readAlpha } from '#operations/statistics/reliability.ts';
import { theExam } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { route } from '../../http/route.ts';
import { BarChart, Histogram } from '../../pages/charts.tsx';
import { formatSeconds } from '../../pages/duration.ts';
import { Facts } from '../../pages/facts.tsx';
import { Link, Panel } from '../parts/layout.tsx';
import { Table } from '../parts/table.tsx';
import { EXAM_PATH } from './exam-layout.tsx';
import { editorPath } from './question-names.ts';
import { reportsPanel } from './reports.tsx';
import { statisticsView } from './statistics-layout.tsx';

export const statisticsRoute = route(
  { method: 'get', path: `${EXAM_PATH}/statistics`, rule: holding('read_reports', theExam) },
  async (call, { grant }) => {
    const tab = { ...grant, view: 'Scores and questions' } as const;
    const overview = await readOverview(call.core.db, grant.exam, { allAttempts: false });
    if (overview.students === 0)
      return statisticsView(call, tab, <p class="sheet">No attempt has been graded yet.</p>);
    const { items } = await readItems(call.core, grant.exam);
    const alpha = await readAlpha(call.core, grant.exam);
    const may = (permission: Permission): boolean => grant.actor.can(permission, grant.place);
    const leads = {
      exam: grant.exam,
      edits: may('manage_assignments'),
      seesAnswers: may('view_all_grades'),
    };

    return statisticsView(
      call,
      tab,
      <>
        {overview.hasSamples && <p class="notice">These figures include sample data.</p>}
        <Panel title="Scores">
          <Facts
            facts={{
              Students: overview.students,
              'Out of': grant.exam.total / 100,
              Average: overview.scoreAverage?.toFixed(1),
              Lowest: rounded(overview.scoreLow),
              Highest: rounded(overview.scoreHigh),
              'Standard deviation': overview.scoreStdev?.toFixed(1),
              'Average time': formatSeconds(overview.secondsAverage ?? 0),
              'Cronbach’s alpha': alpha?.toFixed(2),
            }}
          />
          <Histogram counts={{ Students: overview.bands }} />
        </Panel>
        <Panel title="Questions">
          <p class="quiet">
            By each student’s first attempt. Discrimination is the point-biserial correlation with
            the total: below zero, the stronger students got it wrong.{' '}
            {leads.edits && 'To correct a key, open its question.'}
          </p>
          <Items items={items} leads={leads} />
        </Panel>
        {await reportsPanel(call, grant)}
      </>,
    );
  },
);

/** Where a question's row may lead. */
interface Leads {
  exam: Exam;
  edits: boolean;
  seesAnswers: boolean;
}

function Title({ question, leads }: { question: Question; leads: Leads }): VNode {
  const title = <bdi>{question.title || question.file}</bdi>;
  return leads.edits ? <Link to={editorPath(leads.exam, question.file)}>{title}</Link> : title;
}

function Items({ items, leads }: { items: ItemStatistics[]; leads: Leads }): VNode {
  const share = ({ right, students }: ItemStatistics['all']): string =>
    students === 0 ? '–' : `${Math.round((100 * right) / students)}%`;
  return (
    <Table
      label="Item analysis"
      rows={items}
      empty=""
      columns={{
        Question: (item) => (
          <>
            <Title question={item.question} leads={leads} />{' '}
            {keyLooksWrong(item) && <span class="tag bad">The key looks wrong</span>}
            {item.choices.length > 0 && <Choices item={item} />}
            {leads.seesAnswers && 'context' in item.question.definition && (
              <div class="quiet">
                <Link
                  to={`/admin/exams/${leads.exam.id}/answers?question=${encodeURIComponent(item.question.file)}`}
                >
                  What was typed
                </Link>
              </div>
            )}
          </>
        ),
        Answers: ({ all }) => all.students,
        'Full marks': ({ all }) => share(all),
        'Top 27%': ({ top }) => share(top),
        'Bottom 27%': ({ bottom }) => share(bottom),
        Discrimination: ({ pointBiserial }) => pointBiserial?.toFixed(2) ?? '–',
      }}
    />
  );
}

function Choices({ item }: { item: ItemStatistics }): VNode {
  const rows = item.choices.map(({ text, isRight, students }) => ({
    label: isRight ? `${text} (right)` : text,
    values: [students],
  }));
  return (
    <details open={keyLooksWrong(item)}>
      <summary class="quiet">Choices</summary>
      <BarChart series={['Students']} rows={rows} format={String} />
    </details>
  );
}

/** A score of a version with another total has been scaled. */
function rounded(score: number | null): number | null {
  return score && toPoints(score) / 100;
}
