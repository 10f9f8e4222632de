import type { VNode } from 'preact';
import { z } from 'zod';
import {
  type FairnessReport,
  FALSE_ALARMS,
  type Finding,
  type ItemReport,
} from '#quiz/fairness/report.ts';
import {
  describeFinding,
  describeItem,
  percent,
  studentsInWords,
} from '#quiz/fairness/sentences.ts';
import { digestOf } from '#quiz/files/figures.ts';
import { readAttemptRecords } from '#records/attempts/records.ts';
import { askFor } from '#operations/analyses/ask.ts';
import { FAIRNESS } from '#operations/analyses/fairness.ts';
import { theExam } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { ListQuery } from '../../admin/lists.ts';
import { lineField } from '../../http/input.ts';
import { type Route, route } from '../../http/route.ts';
import { GapChart } from '../../pages/charts.tsx';
import { Moment } from '../../pages/moment.tsx';
import { AnalysisProgress } from '../parts/analysis-progress.tsx';
import { Link, Panel } from '../parts/layout.tsx';
import { Pager, rowsOf } from '../parts/table.tsx';
import { EXAM_PATH } from './exam-layout.tsx';
import { PreviewRemedy } from './fairness-remedy.tsx';
import { statisticsView } from './statistics-layout.tsx';
import { tracePage } from './trace.tsx';
import { WhoAndWhen } from './who-and-when.tsx';

interface Viewer {
  examId: number;
  mayRegrade: boolean;
}

const fairnessPage = route(
  {
    method: 'get',
    path: `${EXAM_PATH}/fairness`,
    rule: holding('view_all_grades', theExam),
    query: ListQuery.extend({ finding: z.optional(lineField(64)) }),
  },
  async (call, { grant, query }) => {
    const show = (content: VNode) => statisticsView(call, { ...grant, view: 'Fairness' }, content);
    const analysis = await askFor(call.core, grant.exam, FAIRNESS, {});
    if (analysis.state !== 'done') {
      return show(
        <Panel title="Were some variants harder?">
          <AnalysisProgress analysis={analysis} />
        </Panel>,
      );
    }

    const viewer = {
      examId: grant.exam.id,
      mayRegrade: grant.actor.can('manage_grades', grant.place),
    };
    const { result: report, asOf } = analysis;
    const chosen = report.items
      .flatMap((item) => item.findings.map((finding) => ({ item, finding })))
      .find(({ item, finding }) => keyOf(item, finding) === query.finding);
    if (!chosen) {
      return show(
        <>
          {query.finding && (
            <p class="notice">The results have changed, and no longer give that finding.</p>
          )}
          <Report report={report} asOf={asOf} viewer={viewer} />
        </>,
      );
    }

    const { item, finding } = chosen;
    const { page, perPage } = rowsOf(query);
    const ids = finding.attemptIds.slice((page - 1) * perPage, page * perPage);
    return show(
      <Panel title={`${item.title}: who was affected`}>
        <p>{describeFinding(item, finding)}</p>
        {viewer.mayRegrade && <PreviewRemedy examId={viewer.examId} finding={finding} />}
        <WhoAndWhen
          label="Affected attempts"
          attempts={await readAttemptRecords(call.core.db, ids)}
        />
        <Pager count={finding.attemptIds.length} page={page} />
      </Panel>,
    );
  },
);

export const fairnessPages: Route[] = [fairnessPage, tracePage];

/** Names a finding in a link, which must never lead to another one after new results. */
function keyOf({ kind, versions }: ItemReport, { file, label }: Finding): string {
  return digestOf(JSON.stringify([kind, versions[0], file, label])).slice(0, 16);
}

function Report({
  report,
  asOf,
  viewer,
}: {
  report: FairnessReport;
  asOf: Date;
  viewer: Viewer;
}): VNode {
  const { students, comparisons, items } = report;
  if (students === 0) return <p class="sheet">No attempt has been graded yet.</p>;
  if (items.length === 0)
    return <p class="sheet">These students had no question with a script, and none from a pool.</p>;

  const isHarder = ({ verdict }: ItemReport): number => Number(verdict === 'harder');
  const isSplit = ({ title, kind }: ItemReport): boolean =>
    items.filter((other) => other.title === title && other.kind === kind).length > 1;
  return (
    <>
      <p class="quiet">
        By the first attempts of {studentsInWords(students)}, as of <Moment at={asOf} />. Each is
        compared with others who did as well on the rest of the exam.
        {comparisons > 0 &&
          ` Over all ${comparisons.toLocaleString('en')} comparisons, at most ${percent(FALSE_ALARMS)} of fair exams get a finding.`}
      </p>
      {items
        .toSorted((a, b) => isHarder(b) - isHarder(a))
        .map((item) => (
          <Panel
            title={`${item.kind === 'pool' ? 'Pool: ' : ''}${item.title}${isSplit(item) ? `, version ${item.versions.join(', ')}` : ''}`}
          >
            <Item item={item} viewer={viewer} />
          </Panel>
        ))}
    </>
  );
}

function Item({ item, viewer }: { item: ItemReport; viewer: Viewer }): VNode {
  const { unmarked, fullCredit, notChosen } = item.leftOut;
  const leftOut = Object.entries({
    'whose answer is not marked yet': unmarked,
    'with full credit from a regrade': fullCredit,
    'who did not choose it': notChosen,
  }).flatMap(([reason, count]) => (count > 0 ? `${studentsInWords(count)} ${reason}` : []));
  return (
    <>
      {item.findings.length === 0 && <p>{describeItem(item)}</p>}
      {item.findings.map((finding) => (
        <div class="stack">
          <p class="notice bad">{describeFinding(item, finding)}</p>
          {finding.aliases.length > 0 && <p>The same students had {finding.aliases.join('; ')}.</p>}
          <p>
            <Link to={`/admin/exams/${viewer.examId}/fairness?finding=${keyOf(item, finding)}`}>
              See the {finding.attemptIds.length.toLocaleString('en')} affected attempts
            </Link>
          </p>
          {viewer.mayRegrade && <PreviewRemedy examId={viewer.examId} finding={finding} />}
        </div>
      ))}
      {item.groups.length > 0 && (
        <GapChart
          format={percent}
          rows={item.groups.map(({ label, students, gap, margin, isHarder }) => ({
            label,
            note: studentsInWords(students),
            difference: -gap,
            margin,
            isFlagged: isHarder,
          }))}
        />
      )}
      {leftOut.length > 0 && <p class="quiet">Left out: {leftOut.join(', ')}.</p>}
    </>
  );
}
