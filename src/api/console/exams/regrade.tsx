import type { VNode } from 'preact';
import { formatPoints } from '#quiz/format/points.ts';
import { type Exam, getExam } from '#records/exams/exam.ts';
import { listDifferences } from '#operations/regrades/items.ts';
import { isActive, isOutdated, type Regrade } from '#operations/regrades/regrade.ts';
import { watchRegrade, type Counts, distributionOf } from '#operations/regrades/summary.ts';
import { ListQuery } from '../../admin/lists.ts';
import {
  describeChanges,
  describeSkips,
  type FileOf,
  filesOf,
} from '../../admin/regrade-differences.ts';
import { managesRegrade } from '../../admin/regrades.ts';
import { route } from '../../http/route.ts';
import { ADMIN_PREFIX } from '../../links.ts';
import { Histogram } from '../../pages/charts.tsx';
import { Facts } from '../../pages/facts.tsx';
import { ApiForm } from '../parts/api-form.tsx';
import { Hidden } from '../parts/fields.tsx';
import { Link, Panel } from '../parts/layout.tsx';
import { PagedTable, rowsOf, StateTag } from '../parts/table.tsx';
import { examTab } from './exam-layout.tsx';
import { POLICIES, titleOf } from './regrades.tsx';

export const regradeRoute = route(
  { method: 'get', path: '/admin/regrades/:regrade', rule: managesRegrade, query: ListQuery },
  async (call, { grant, query }) => {
    const { db } = call.core;
    const { regrade } = grant;
    const exam = await getExam(db, regrade.examId);
    const tab = { ...grant, exam, tab: 'Regrades' } as const;
    const counts = await watchRegrade(db, regrade);
    if (isActive(regrade))
      return examTab(call, tab, <Progress regrade={regrade} counts={counts} />);

    const fileOf = await filesOf(call, regrade);
    const { before, after } = await distributionOf(db, regrade);
    return examTab(
      call,
      tab,
      <>
        <Panel title={titleOf(regrade)}>
          <Summary regrade={regrade} counts={counts} fileOf={fileOf} />
          <Histogram counts={{ Before: before, After: after }} />
          {regrade.dryRun && (await isOutdated(db, regrade)) ? (
            <p class="notice">A regrade has been applied or undone since. Make a new preview.</p>
          ) : (
            <NextStep regrade={regrade} exam={exam} fileOf={fileOf} />
          )}
          <p class="quiet">
            {regrade.dryRun && (
              <>
                No mark has changed yet. You can also{' '}
                <Link to={`/admin/exams/${exam.id}/regrades`}>choose another rule</Link>, such as
                full credit, or go
              </>
            )}
            {!regrade.dryRun && 'Go'} back to the{' '}
            <Link to={`/admin/exams/${exam.id}/statistics`}>statistics</Link>.
          </p>
        </Panel>
        <Panel title="Differences">
          <PagedTable
            label="Differences"
            page={query.page}
            empty="No attempt differs."
            found={await listDifferences(db, regrade, { show: 'affected' }, rowsOf(query))}
            columns={{
              Student: ({ attemptId, name }) => (
                <Link to={`/admin/attempts/${attemptId}`}>{name}</Link>
              ),
              Before: ({ scoreBefore }) => formatPoints(scoreBefore),
              After: ({ scoreAfter }) => formatPoints(scoreAfter),
              Changes: (row) => describeChanges(row, fileOf) || '–',
              Skipped: counts.skipped > 0 && ((row) => describeSkips(row, fileOf) || '–'),
            }}
          />
          <p>
            <Link to={`${ADMIN_PREFIX}/regrades/${regrade.id}/attempts.csv`}>Export as CSV</Link>
          </p>
        </Panel>
      </>,
    );
  },
);

interface Props {
  regrade: Regrade;
  exam: Exam;
  counts: Counts;
  fileOf: FileOf;
}

function Progress({ regrade, counts: { done, total } }: Pick<Props, 'regrade' | 'counts'>): VNode {
  return (
    <Panel title={titleOf(regrade)}>
      <div data-live>
        <progress value={done} max={total || 1} aria-label="Progress" />
        <p>
          <StateTag state={regrade.state} /> {done} of {total} attempts
        </p>
      </div>
      {regrade.state !== 'undoing' && (
        <ApiForm calls={`POST /regrades/${regrade.id}/cancel`} button="Cancel" />
      )}
    </Panel>
  );
}

function Summary({ regrade, counts, fileOf }: Omit<Props, 'exam'>): VNode {
  const exceptions = Object.entries(regrade.policies).filter(
    ([, policy]) => policy !== regrade.policy,
  );
  return (
    <>
      <p>
        <StateTag state={regrade.state} /> Version {regrade.version}. {POLICIES[regrade.policy]}.{' '}
        {exceptions.map(
          ([id, policy]) => `${fileOf(Number(id))}: ${POLICIES[policy].toLowerCase()}. `,
        )}
        {regrade.onlyIfHigher && 'Only where the total rises. '}
        {regrade.attemptIds && `Only for ${regrade.attemptIds.length} chosen attempts.`}
      </p>
      {regrade.failure && <p class="notice bad">{regrade.failure}</p>}
      <Facts
        facts={{
          Attempts: counts.done,
          Raised: counts.raised,
          Lowered: counts.lowered,
          'With a question skipped': counts.skipped,
          Average:
            counts.meanBefore !== null && `${counts.meanBefore} → ${String(counts.meanAfter)}`,
        }}
      />
    </>
  );
}

function NextStep({ regrade, exam, fileOf }: Omit<Props, 'counts'>): VNode | null {
  if (!regrade.dryRun) {
    if (regrade.state === 'undone') return null;
    return (
      <ApiForm
        calls={`POST /regrades/${regrade.id}/undo`}
        confirms="Work out every mark again without this regrade?"
        button="Undo"
      />
    );
  }
  if (regrade.state !== 'completed') return null;
  if (regrade.versionId !== exam.publishedVersionId)
    return <p class="notice">Another version has been published since. Make a new preview.</p>;
  return (
    <ApiForm
      calls={`POST /exams/${exam.id}/regrades`}
      goesTo="/admin/regrades/{id}"
      button="Apply this regrade"
      look="primary"
    >
      <Hidden
        values={{
          policy: regrade.policy,
          only_if_higher: regrade.onlyIfHigher,
          version: regrade.version,
        }}
      />
      {regrade.attemptIds && (
        <input type="hidden" name="attempt_ids" value={regrade.attemptIds.join(' ')} data-lines />
      )}
      {Object.entries(regrade.policies).map(([id, policy]) => (
        <input type="hidden" name="questions" data-entry={fileOf(Number(id))} value={policy} />
      ))}
    </ApiForm>
  );
}
