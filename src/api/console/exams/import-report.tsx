import type { VNode } from 'preact';
import type { Report } from '#quiz/import/report.ts';
import type { Exam } from '#records/exams/exam.ts';
import type { Version } from '#records/exams/versions.ts';
import { ApiForm } from '../parts/api-form.tsx';
import { Hidden } from '../parts/fields.tsx';
import { Panel } from '../parts/layout.tsx';
import { Table } from '../parts/table.tsx';

const MOST_SHOWN = 200;

/** What became of an imported file, with the means to publish it. */
export function ImportReport({
  exam,
  version,
  report,
}: {
  exam: Exam;
  version: Version;
  report: Report;
}): VNode {
  const { questions, imported, skipped, notes } = report;
  return (
    <Panel title={`Import of version ${version.number}`}>
      <p class={`notice ${skipped.length === 0 ? 'good' : ''}`}>
        Imported: {imported} of {questions}.{' '}
        {version.state === 'held' && 'Students see none of it until you publish it.'}
      </p>
      {skipped.length > 0 && (
        <Table
          label="Left out"
          rows={skipped.slice(0, MOST_SHOWN)}
          empty=""
          columns={{ 'Left out': ({ name }) => name, Why: ({ reason }) => reason }}
        />
      )}
      {skipped.length > MOST_SHOWN && (
        <p class="quiet">
          These are the first {MOST_SHOWN} of {skipped.length}.
        </p>
      )}
      {notes.length > 0 && (
        <ul aria-label="What has changed">
          {notes.map((note) => (
            <li class="verbatim">{note}</li>
          ))}
        </ul>
      )}
      {version.state === 'held' && (
        <ApiForm
          calls={`POST /exams/${exam.id}/publish`}
          button="Publish"
          look="primary"
          says="It is published."
        >
          <Hidden values={{ version: version.number }} />
        </ApiForm>
      )}
    </Panel>
  );
}
