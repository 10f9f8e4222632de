import { formatPoints } from '#quiz/format/points.ts';
import { AttemptState } from '#records/attempts/attempt.ts';
import { listAttemptRecords } from '#records/attempts/records.ts';
import { readRanks } from '#records/results/ranks.ts';
import { theExam } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { AttemptQuery, filterOf } from '../../admin/attempt-query.ts';
import { route } from '../../http/route.ts';
import { ADMIN_PREFIX } from '../../links.ts';
import { Moment } from '../../pages/moment.tsx';
import { Field, Select } from '../parts/fields.tsx';
import { Link } from '../parts/layout.tsx';
import { Filters, optionsOf, PagedTable, rowsOf, StateTag } from '../parts/table.tsx';
import { EXAM_PATH, examTab } from './exam-layout.tsx';

const ORDERS = Object.entries({
  '': 'Newest first',
  date: 'Oldest first',
  '-score': 'Highest score',
  score: 'Lowest score',
});

export const attemptListRoute = route(
  {
    method: 'get',
    path: `${EXAM_PATH}/attempts`,
    rule: holding('view_all_grades', theExam),
    query: AttemptQuery,
  },
  async (call, { grant, query }) => {
    const { exam } = grant;
    const filter = {
      ...filterOf({ kind: 'institute', instituteId: exam.instituteId }, query),
      examIds: [exam.id],
    };
    const attempts = await listAttemptRecords(call.core.db, filter, rowsOf(query));
    const rankOf = exam.enableRanks && (await readRanks(call.core.db, attempts.items));
    const given = new URLSearchParams(call.queryFields());
    const field = (name: string): { name: string; value: string } => ({
      name,
      value: given.get(name) ?? '',
    });
    const csv = `${ADMIN_PREFIX}/exams/${exam.id}/results.csv?${given.toString()}`;

    return examTab(
      call,
      { ...grant, tab: 'Attempts' },
      <div class="sheet panel">
        <Filters>
          <Field label="Student" type="search" {...field('search')} />
          <Select
            label="State"
            options={[['', 'Any'], ...optionsOf(AttemptState.options)]}
            {...field('attempt_state')}
          />
          <Field label="From" type="date" {...field('date_0')} />
          <Field label="Until" type="date" {...field('date_1')} />
          <Select label="Order" options={ORDERS} {...field('ordering')} />
        </Filters>
        <p class="quiet">
          {attempts.count.toLocaleString('en')} found. <Link to={csv}>Export as CSV</Link>, or{' '}
          <Link to={`${csv}&separator=semicolon`}>with semicolons</Link>.
        </p>
        <PagedTable
          label="Attempts"
          found={attempts}
          page={query.page}
          empty="No attempt was found."
          columns={{
            Student: ({ id, name, origin }) => (
              <>
                <Link to={`/admin/attempts/${id}`}>{name}</Link>{' '}
                {origin === 'sample' && <StateTag state="sample_data" />}
              </>
            ),
            Email: ({ email }) => email,
            State: ({ state }) => <StateTag state={state} />,
            Score: ({ score }) => (score === null ? '–' : formatPoints(score)),
            Rank: rankOf && ((attempt) => rankOf(attempt).rank ?? '–'),
            Percentile: rankOf && ((attempt) => rankOf(attempt).percentile ?? '–'),
            Started: ({ startedAt }) => (startedAt ? <Moment at={startedAt} /> : '–'),
          }}
        />
      </div>,
    );
  },
);
