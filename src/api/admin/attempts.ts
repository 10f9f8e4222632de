import { retryAttempt } from '../../core/attempts/prepare.ts';
import { findAttemptRecord, listAttemptRecords } from '../../core/attempts/records.ts';
import { choiceField } from '../http/input.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { attemptRecordJson, TESTPRESS_STATES } from './attempt-json.ts';
import { idsField, ListQuery, listReply, pageOf } from './lists.ts';
import { siteAdmin, siteAdminAt } from './rules.ts';

const AttemptQuery = ListQuery.extend({
  exams: idsField.optional(),
  users: idsField.optional(),
  state: choiceField(['0', '1', '3']).optional(),
});

const rule = siteAdminAt('attempt', findAttemptRecord);

export const attemptAdminRoutes = [
  route(
    { method: 'get', path: '/attempts', rule: siteAdmin, query: AttemptQuery },
    async (call, { query }) => {
      const states = query.state && TESTPRESS_STATES[query.state].states;
      const filter = { examIds: query.exams, userIds: query.users, states };
      const { count, items } = await listAttemptRecords(call.core.db, filter, pageOf(query));
      const attempts = items.map((attempt) => attemptRecordJson(call.links, attempt));
      return listReply(call, query, { count, items: attempts });
    },
  ),

  route({ method: 'get', path: '/attempts/:id', rule }, ({ links }, { grant: attempt }) =>
    json(200, attemptRecordJson(links, attempt)),
  ),

  route({ method: 'post', path: '/attempts/:id/retry', rule }, async ({ core }, { grant }) => {
    await retryAttempt(core, grant.id);
    return json(202, { id: grant.id, attempt_state: 'preparing' });
  }),
];
