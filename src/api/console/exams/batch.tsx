import type { VNode } from 'preact';
import { hasLinkExpired } from '#records/attempts/token.ts';
import { type Batch, type DoneRow, listBatchRows } from '#operations/batches/batch.ts';
import type { StudentLink } from '#operations/batches/links.ts';
import { mayReadBatch, RowsQuery, takeUrl } from '../../admin/batches.ts';
import { route } from '../../http/route.ts';
import { ADMIN_PREFIX } from '../../links.ts';
import { Facts } from '../../pages/facts.tsx';
import { Moment } from '../../pages/moment.tsx';
import { ApiForm } from '../parts/api-form.tsx';
import { Copyable, Field, Select } from '../parts/fields.tsx';
import { Link, Panel, useCall } from '../parts/layout.tsx';
import { Filters, PagedTable, rowsOf } from '../parts/table.tsx';
import { studentCell } from './accommodations.tsx';
import { examTab } from './exam-layout.tsx';

export const batchRoute = route(
  { method: 'get', path: '/admin/batches/:batch', rule: mayReadBatch, query: RowsQuery },
  async (call, { grant, query }) => {
    const { batch } = grant;
    const content =
      batch.state === 'running' ? (
        <Progress batch={batch} />
      ) : (
        <>
          <Outcome batch={batch} />
          <Panel title="Rows">
            <Filters>
              <Field label="Student" name="search" type="search" value={query.search} />
              <Select
                label="Show"
                name="only"
                value={query.only}
                options={Object.entries({ '': 'All rows', errors: 'Errors', links: 'Links' })}
              />
            </Filters>
            <PagedTable
              label="Rows"
              page={query.page}
              empty="No row was found."
              found={await listBatchRows(call.core.db, batch, query, rowsOf(query))}
              columns={{
                Student: ({ firstName, email }) =>
                  studentCell({ name: firstName, email: email === firstName ? null : email }),
                Line: ({ line }) => line,
                'Link or error': (row) =>
                  row.link ? (
                    <LinkCell row={row} link={row.link} />
                  ) : (
                    <p class="notice bad">{row.error}</p>
                  ),
              }}
            />
          </Panel>
        </>
      );
    return examTab(call, { ...grant, tab: 'Batches' }, content);
  },
);

function Progress({ batch: { id, done, total, failed } }: { batch: Batch }): VNode {
  return (
    <Panel title={`Batch ${id}`}>
      <div class="stack" data-live>
        <progress value={done} max={total} aria-label="Rows done" />
        <p>
          Rows done: {done.toLocaleString('en')} of {total.toLocaleString('en')}. Errors:{' '}
          {failed.toLocaleString('en')}.
        </p>
      </div>
      <p class="quiet">You may leave this page. The work goes on without it.</p>
    </Panel>
  );
}

function Outcome({ batch: { id, done, failed, createdAt } }: { batch: Batch }): VNode {
  const csv = useCall().links.path(`${ADMIN_PREFIX}/batches/${id}/rows.csv`);
  return (
    <Panel title={`Batch ${id}`}>
      <Facts
        facts={{
          Links: (done - failed).toLocaleString('en'),
          Errors: failed.toLocaleString('en'),
          Uploaded: <Moment at={createdAt} />,
        }}
      />
      {failed > 0 && (
        <p class="notice bad">
          Some rows got no link. <Link to={`/admin/batches/${id}?only=errors`}>See the errors</Link>
          , mend them and upload the roster again. The other students keep their links.
        </p>
      )}
      <p>
        <a href={csv}>Download the links (CSV)</a>
      </p>
      <p class="quiet">
        A link opens its attempt to whoever holds it. Send each student only theirs.
      </p>
    </Panel>
  );
}

function LinkCell({ row, link }: { row: DoneRow; link: StudentLink }): VNode {
  const { linkExpiresAt, startedAt, now } = link;
  return (
    <details>
      <summary>
        {startedAt ? 'Begun' : 'Not begun'}
        {linkExpiresAt && !startedAt && (
          <>
            ; the link {hasLinkExpired(link) ? 'expired' : 'expires'} <Moment at={linkExpiresAt} />
          </>
        )}
      </summary>
      <div class="stack">
        <Copyable label="Link" text={takeUrl(useCall(), link)} />
        <ApiForm
          calls={`POST /attempts/${link.id}/link`}
          button="Replace the link"
          confirms={`Replace the link for ${row.email}? The old one stops working at once, even in a page that is open. Saved answers are kept.`}
          says="The link is replaced. Send the student the new one."
        >
          {!startedAt && (
            <Field
              label="A new link expires"
              hint="Leave it empty for never."
              name="expires_at"
              type="datetime-local"
              data-moment={
                linkExpiresAt && linkExpiresAt > now ? linkExpiresAt.toISOString() : undefined
              }
            />
          )}
        </ApiForm>
      </div>
    </details>
  );
}
