import { DeliveryState } from '../../core/deliveries/delivery.ts';
import { type Delivery, listDeliveries } from '../../core/deliveries/log.ts';
import { replayDelivery } from '../../core/deliveries/replay.ts';
import { theDelivery } from '../access/locators.ts';
import { holding, holdingAtRoot } from '../access/rules.ts';
import { choiceField, idField } from '../http/input.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { ListQuery, listReply, pageOf } from './lists.ts';

const DeliveryQuery = ListQuery.extend({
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

const rule = holding('manage_developer_keys', theDelivery);

export const deliveryRoutes = [
  route(
    {
      method: 'get',
      path: '/deliveries',
      rule: holdingAtRoot('manage_developer_keys'),
      query: DeliveryQuery,
    },
    async (call, { grant, query }) => {
      const filter = { ...query, instituteId: grant.instituteId, attemptId: query.attempt_id };
      const { count, items } = await listDeliveries(call.core.db, filter, pageOf(query));
      return listReply(call, query, { count, items: items.map(deliveryJson) });
    },
  ),

  route({ method: 'get', path: '/deliveries/:delivery', rule }, (_, { grant: { delivery } }) =>
    json(200, deliveryJson(delivery)),
  ),

  route(
    { method: 'post', path: '/deliveries/:delivery/replay', rule },
    async ({ core }, { grant }) => {
      await replayDelivery(core, grant.delivery);
      return json(202, { id: grant.delivery.id, state: 'pending' });
    },
  ),
];
