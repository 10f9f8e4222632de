import { retryAttempt } from '../../core/attempts/prepare.ts';
import { listAttemptRecords } from '../../core/attempts/records.ts';
import { theAttempt } from '../access/locators.ts';
import { holding, holdingSomewhere } from '../access/rules.ts';
import { choiceField } from '../http/input.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { attemptRecordJson, TESTPRESS_STATES } from './attempt-json.ts';
import { idsField, ListQuery, listReply, pageOf } from './lists.ts';

const AttemptQuery = ListQuery.extend({
  exams: idsField.optional(),
  users: idsField.optional(),
  state: choiceField(['0', '1', '3']).optional(),
});

export const attemptAdminRoutes = [
  route(
    {
      method: 'get',
      path: '/attempts',
      rule: holdingSomewhere('view_all_grades'),
      query: AttemptQuery,
    },
    async (call, { grant, query }) => {
      const states = query.state && TESTPRESS_STATES[query.state].states;
      const filter = { reach: grant.reach, examIds: query.exams, userIds: query.users, states };
      const { count, items } = await listAttemptRecords(call.core.db, filter, pageOf(query));
      const attempts = items.map((attempt) => attemptRecordJson(call.links, attempt));
      return listReply(call, query, { count, items: attempts });
    },
  ),

  route(
    { method: 'get', path: '/attempts/:attempt', rule: holding('view_all_grades', theAttempt) },
    ({ links }, { grant: { attempt } }) => json(200, attemptRecordJson(links, attempt)),
  ),

  route(
    {
      method: 'post',
      path: '/attempts/:attempt/retry',
      rule: holding('manage_grades', theAttempt),
    },
    async ({ core }, { grant }) => {
      await retryAttempt(core, grant.attempt.id);
      return json(202, { id: grant.attempt.id, attempt_state: 'preparing' });
    },
  ),
];
