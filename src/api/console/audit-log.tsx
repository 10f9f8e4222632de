import { listAuditEvents } from '#tenancy/audit/audit.ts';
import { holdingAtRoot } from '../access/rules.ts';
import { auditFilterOf, AuditQuery } from '../admin/audit.ts';
import { route } from '../http/route.ts';
import { Moment } from '../pages/moment.tsx';
import { Field } from './parts/fields.tsx';
import { consolePage, Link } from './parts/layout.tsx';
import { Filters, PagedTable, rowsOf } from './parts/table.tsx';

export const auditLogRoute = route(
  {
    method: 'get',
    path: '/admin/audit-log',
    rule: holdingAtRoot('manage_account_settings'),
    query: AuditQuery,
  },
  async (call, { grant, query }) =>
    consolePage(
      call,
      { actor: grant.actor, section: 'Audit log', title: 'Audit log' },
      <div class="sheet panel">
        <Filters>
          <Field
            label="Action"
            name="action"
            value={query.action}
            placeholder="exam, or exam.updated"
          />
          <Field
            label="Subject’s id"
            name="subject_id"
            type="number"
            min="1"
            value={query.subject_id}
          />
        </Filters>
        <PagedTable
          label="Changes"
          page={query.page}
          empty="No change was found."
          found={await listAuditEvents(
            call.core.db,
            auditFilterOf(grant.instituteId, query),
            rowsOf(query),
          )}
          columns={{
            When: ({ createdAt }) => <Moment at={createdAt} />,
            Who: ({ userId, userName, realUserId }) => (
              <>
                <Link to={`/admin/audit-log?user_id=${userId}`}>{userName}</Link>
                {realUserId && ` (really user ${realUserId})`}
              </>
            ),
            Action: ({ action }) => action,
            Subject: ({ subjectId }) => subjectId,
            Details: ({ details }) => <span class="quiet verbatim">{describe(details)}</span>,
          }}
        />
      </div>,
    ),
);

function describe(details: unknown): string {
  return Object.entries(details ?? {})
    .map(([name, value]) => `${name}: ${JSON.stringify(value)}`)
    .join(', ');
}
