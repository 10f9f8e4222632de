import { DeliveryState } from '../../core/deliveries/delivery.ts';
import { type Delivery, findDelivery, listDeliveries } from '../../core/deliveries/log.ts';
import { replayDelivery } from '../../core/deliveries/replay.ts';
import { choiceField, idField } from '../http/input.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { ListQuery, listReply, pageOf } from './lists.ts';
import { siteAdmin, siteAdminAt } from './rules.ts';

const DeliveryQuery = ListQuery.extend({
  institute_id: idField.optional(),
  attempt_id: idField.optional(),
  state: choiceField(DeliveryState.options).optional(),
});

function deliveryJson(delivery: Delivery): object {
  return {
    id: delivery.id,
    institute_id: delivery.instituteId,
    attempt_id: delivery.attemptId,
    revision: delivery.revision,
    kind: delivery.kind,
    url: delivery.url,
    state: delivery.state,
    next_try_at: delivery.state === 'pending' ? delivery.nextTryAt : null,
    created_at: delivery.createdAt,
    tries: delivery.tries.map(({ startedAt, durationMs, ...rest }) => ({
      ...rest,
      started_at: startedAt,
      duration_ms: durationMs,
    })),
  };
}

const rule = siteAdminAt('delivery', findDelivery);

export const deliveryRoutes = [
  route(
    { method: 'get', path: '/deliveries', rule: siteAdmin, query: DeliveryQuery },
    async (call, { query }) => {
      const filter = { ...query, instituteId: query.institute_id, attemptId: query.attempt_id };
      const { count, items } = await listDeliveries(call.core.db, filter, pageOf(query));
      return listReply(call, query, { count, items: items.map(deliveryJson) });
    },
  ),

  route({ method: 'get', path: '/deliveries/:id', rule }, (_, { grant: delivery }) =>
    json(200, deliveryJson(delivery)),
  ),

  route({ method: 'post', path: '/deliveries/:id/replay', rule }, async ({ core }, { grant }) => {
    await replayDelivery(core, grant);
    return json(202, { id: grant.id, state: 'pending' });
  }),
];
