import type { VNode } from 'preact';
import type { Exam } from '#records/exams/exam.ts';
import { latestReport } from '#operations/reports/ask.ts';
import type { ReportKind } from '#operations/reports/report.ts';
import type { Granted } from '../../access/rules.ts';
import { kindsFor } from '../../canvas/quizzes/report-access.ts';
import { CANVAS_PREFIX } from '../../canvas/wire.ts';
import type { Api } from '../../http/call.ts';
import { Moment } from '../../pages/moment.tsx';
import { ApiForm } from '../parts/api-form.tsx';
import { Hidden } from '../parts/fields.tsx';
import { Link, Panel } from '../parts/layout.tsx';
import { Table } from '../parts/table.tsx';

/** Each reload works the page's statistics out again. */
const REFRESH_MS = 2000;

interface Row {
  kind: ReportKind;
  report: Awaited<ReturnType<typeof latestReport>>;
}

/** The spreadsheets that this user may have written, and fetch. */
export async function reportsPanel({ core }: Api, grant: Granted<{ exam: Exam }>): Promise<VNode> {
  const { exam } = grant;
  const kinds = [
    ...kindsFor(grant, true).filter(({ allAttempts }) => allAttempts),
    ...kindsFor(grant, false),
  ];
  const rows = await Promise.all(
    kinds.map(async (kind) => ({ kind, report: await latestReport(core.db, kind) })),
  );
  return (
    <Panel title="Reports">
      <Table
        label="Reports"
        rows={rows}
        empty=""
        columns={{
          Report: ({ kind }) => titleOf(kind),
          File: (row) => <File {...row} />,
          Action: (row) => isWanting(row) && <Ask exam={exam} kind={row.kind} />,
        }}
      />
    </Panel>
  );
}

function titleOf({ type, allAttempts }: ReportKind): string {
  if (type === 'item_analysis') return 'Item analysis';
  return `Student analysis, ${allAttempts ? 'every attempt' : 'kept attempts'}`;
}

function isWanting({ report }: Row): boolean {
  return (
    !report || report.state === 'failed' || (report.state === 'completed' && report.isOutdated)
  );
}

function File({ report }: Row): VNode {
  if (!report) return <span class="quiet">Not written yet</span>;
  if (report.state === 'failed') return <span role="alert">It failed: {report.failure}</span>;
  if (report.state !== 'completed') {
    return (
      <div data-live={REFRESH_MS}>
        <progress value={report.progress} max={1} aria-label="Progress" />
      </div>
    );
  }
  return (
    <>
      <Link to={`${CANVAS_PREFIX}/files/${report.id}/download`}>Download CSV</Link>, as of{' '}
      <Moment at={report.createdAt} /> {report.isOutdated && <span class="tag">Out of date</span>}
    </>
  );
}

function Ask({ exam, kind }: { exam: Exam; kind: ReportKind }): VNode {
  return (
    <ApiForm
      canvas
      calls={`POST /courses/${exam.courseId}/quizzes/${exam.id}/reports`}
      button="Write it"
      look="small"
      class="inline"
    >
      <Hidden
        values={{
          'quiz_report[report_type]': kind.type,
          'quiz_report[includes_all_versions]': kind.allAttempts,
        }}
      />
    </ApiForm>
  );
}
