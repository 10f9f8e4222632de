import { z } from 'zod';
import { type AuditEvent, type AuditFilter, listAuditEvents } from '#tenancy/audit/audit.ts';
import { holdingAtRoot } from '../access/rules.ts';
import { idField, lineField } from '../http/input.ts';
import { moment } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { listOf, ListQuery, listReply, OF_INSTITUTE, pageOf } from './lists.ts';

export const AuditQuery = ListQuery.extend({
  user_id: idField.optional(),
  action: lineField(100).optional(),
  subject_id: idField.optional(),
});

export function auditFilterOf(
  rootAccountId: number | undefined,
  query: z.infer<typeof AuditQuery>,
): AuditFilter {
  return {
    rootAccountId,
    userId: query.user_id,
    action: query.action,
    subjectId: query.subject_id,
  };
}

const AuditEventJson = z
  .object({
    id: z.int(),
    created_at: moment,
    institute_id: z.int(),
    user_id: z.int(),
    user_name: z.string(),
    real_user_id: z.int().nullable(),
    action: z.string(),
    subject_id: z.int(),
    details: z
      .unknown()
      .meta({ type: 'object', additionalProperties: true })
      .describe('Its fields depend on the action.'),
  })
  .meta({ id: 'AuditEvent' });
type AuditEventJson = z.infer<typeof AuditEventJson>;

function eventJson(event: AuditEvent): AuditEventJson {
  return {
    id: event.id,
    created_at: event.createdAt,
    institute_id: event.rootAccountId,
    user_id: event.userId,
    user_name: event.userName,
    real_user_id: event.realUserId,
    action: event.action,
    subject_id: event.subjectId,
    details: event.details,
  };
}

export const auditRoutes = [
  route(
    {
      method: 'get',
      path: '/audit-log',
      rule: holdingAtRoot('manage_account_settings'),
      query: AuditQuery.extend(OF_INSTITUTE),
      replies: { 200: listOf(AuditEventJson) },
    },
    async (call, { grant, query }) => {
      const filter = auditFilterOf(grant.instituteId, query);
      const page = await listAuditEvents(call.core.db, filter, pageOf(query));
      return listReply(call, page, eventJson);
    },
  ),
];
