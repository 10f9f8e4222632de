import type { VNode } from 'preact';
import type { Exam } from '#records/exams/exam.ts';
import { listBatches } from '#operations/batches/batch.ts';
import { mayPostBatches } from '../../admin/batches.ts';
import { ListQuery } from '../../admin/lists.ts';
import { route } from '../../http/route.ts';
import { Moment } from '../../pages/moment.tsx';
import { ApiForm } from '../parts/api-form.tsx';
import { Field } from '../parts/fields.tsx';
import { Link, Panel } from '../parts/layout.tsx';
import { PagedTable, rowsOf, StateTag } from '../parts/table.tsx';
import { batchRoute } from './batch.tsx';
import { EXAM_PATH, examTab } from './exam-layout.tsx';

const batchListRoute = route(
  { method: 'get', path: `${EXAM_PATH}/batches`, rule: mayPostBatches, query: ListQuery },
  async (call, { grant, query }) =>
    examTab(
      call,
      { ...grant, tab: 'Batches' },
      <>
        <Panel title="Make a link for each student">
          {grant.exam.publishedVersion === null ? (
            <p class="quiet">Links can be made once the exam is published.</p>
          ) : (
            <NewBatch exam={grant.exam} />
          )}
        </Panel>
        <Panel title="Earlier batches">
          <PagedTable
            label="Batches"
            page={query.page}
            empty="No roster has been uploaded."
            found={await listBatches(call.core.db, grant.exam, rowsOf(query))}
            columns={{
              Batch: ({ id }) => <Link to={`/admin/batches/${id}`}>Batch {id}</Link>,
              State: ({ state }) => <StateTag state={state} />,
              Links: ({ done, failed }) => (done - failed).toLocaleString('en'),
              Errors: ({ failed }) => failed.toLocaleString('en'),
              Uploaded: ({ createdAt }) => <Moment at={createdAt} />,
            }}
          />
        </Panel>
      </>,
    ),
);

export const batchPageRoutes = [batchListRoute, batchRoute];

function NewBatch({ exam }: { exam: Exam }): VNode {
  return (
    <ApiForm
      calls={`POST /exams/${exam.id}/batches`}
      goesTo="/admin/batches/{id}"
      button="Make the links"
      look="primary"
    >
      <Field
        label="Roster"
        hint="A CSV or .xlsx file with a column of emails, and one of names if you have them. A student who is listed again keeps their link."
        name="roster"
        type="file"
        accept=".csv,.tsv,.txt,.xlsx"
        required
      />
      <Field
        label="Links expire"
        hint="Optional. A student who has begun by then can still finish."
        name="expires_at"
        type="datetime-local"
      />
      <details>
        <summary>More options</summary>
        <div class="stack">
          <Field
            label="Language"
            hint="For rows that name none, such as es."
            name="lang"
            data-optional
          />
          <Field
            label="Post results to"
            hint="A URL of your site."
            name="surl"
            data-optional
            type="url"
          />
          <Field label="Sheet" hint="If several sheets list people." name="sheet" data-optional />
          <Field
            label="Encoding"
            hint="Of a CSV, such as windows-1250."
            name="encoding"
            data-optional
          />
        </div>
      </details>
    </ApiForm>
  );
}
