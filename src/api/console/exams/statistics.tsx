import type { VNode } from 'preact';
import { toPoints } from '#quiz/format/points.ts';
import { type ItemStatistics, keyLooksWrong, readItems } from '#operations/statistics/items.ts';
import { readOverview } from '#operations/statistics/overview.ts';
import { theExam } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { route } from '../../http/route.ts';
import { BarChart, Histogram } from '../../pages/charts.tsx';
import { formatSeconds } from '../../pages/duration.ts';
import { Facts } from '../../pages/facts.tsx';
import { Panel } from '../parts/layout.tsx';
import { Table } from '../parts/table.tsx';
import { EXAM_PATH, examTab } from './exam-layout.tsx';

export const statisticsRoute = route(
  { method: 'get', path: `${EXAM_PATH}/statistics`, rule: holding('read_reports', theExam) },
  async (call, { grant }) => {
    const tab = { ...grant, tab: 'Statistics' } as const;
    const overview = await readOverview(call.core.db, grant.exam, { allAttempts: false });
    if (overview.students === 0)
      return examTab(call, tab, <p class="sheet">No attempt has been graded yet.</p>);
    const { items, alpha } = await readItems(call.core, grant.exam);

    return examTab(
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
            the total: below zero, the stronger students got it wrong.
          </p>
          <Items items={items} />
        </Panel>
      </>,
    );
  },
);

function Items({ items }: { items: ItemStatistics[] }): VNode {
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
            {item.question.title || item.question.file}{' '}
            {keyLooksWrong(item) && <span class="tag bad">The key looks wrong</span>}
            {item.choices.length > 0 && <Choices item={item} />}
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
