import { z } from 'zod';
import { DeliveryState } from '#outbox/deliveries/delivery.ts';
import { isBackedOff, listReceivers, type Receiver } from '#outbox/deliveries/receivers.ts';
import { isRehearsal } from '#outbox/deliveries/rehearsal.ts';
import { replayDead } from '#outbox/deliveries/replay.ts';
import {
  type Delivery,
  type DeliveryFilter,
  holdOf,
  listDeliveries,
} from '#operations/outlets/log.ts';
import { DELIVERY_KINDS } from '#operations/outlets/outlets.ts';
import { replayDelivery } from '#operations/outlets/replay.ts';
import { theDelivery } from '../access/locators.ts';
import { holding, holdingAtRoot } from '../access/rules.ts';
import { choiceField, idField, sinceField } from '../http/input.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { ListQuery, listReply, pageOf } from './lists.ts';

export const DeliveryQuery = ListQuery.extend({
  attempt_id: idField.optional(),
  exam_id: idField.optional(),
  receiver_id: idField.optional(),
  kind: choiceField(DELIVERY_KINDS).optional(),
  state: choiceField(DeliveryState.options).optional(),
  since: sinceField.optional(),
});

const DeadSince = z.strictObject({ since: sinceField, institute_id: idField.optional() });

export function deliveryFilterOf(
  instituteId: number | undefined,
  query: z.infer<typeof DeliveryQuery>,
): DeliveryFilter {
  return {
    ...query,
    instituteId,
    attemptId: query.attempt_id,
    examId: query.exam_id,
    receiverId: query.receiver_id,
  };
}

function receiverJson(receiver: Receiver, isSending: boolean): object {
  const { id, origin, pending, dead } = receiver;
  return {
    id,
    institute_id: receiver.instituteId,
    origin,
    state: isBackedOff(receiver) ? 'backed_off' : 'active',
    failures_in_a_row: receiver.failures,
    paused_until: receiver.pausedUntil,
    reason: receiver.failures > 0 ? receiver.reason : null,
    sending: isSending,
    pending,
    dead,
    held_endpoints: receiver.heldEndpoints.map(({ pausedUntil, ...rest }) => ({
      ...rest,
      paused_until: pausedUntil,
    })),
  };
}

function deliveryJson(delivery: Delivery): object {
  return {
    id: delivery.id,
    institute_id: delivery.instituteId,
    attempt_id: delivery.attemptId,
    revision: delivery.revision,
    kind: delivery.kind,
    event: delivery.event,
    receiver_id: delivery.receiverId,
    url: delivery.url,
    state: delivery.state,
    next_try_at: delivery.state === 'pending' ? delivery.nextTryAt : null,
    held_back: holdOf(delivery),
    created_at: delivery.createdAt,
    tries: delivery.tries.map(({ startedAt, durationMs, ...rest }) => ({
      ...rest,
      started_at: startedAt,
      duration_ms: durationMs,
    })),
  };
}

const rule = holding('manage_developer_keys', theDelivery);

const atRoot = holdingAtRoot('manage_developer_keys');

export const deliveryRoutes = [
  route(
    { method: 'get', path: '/receivers', rule: atRoot, query: ListQuery },
    async (call, { grant, query }) => {
      const page = await listReceivers(call.core.db, grant, pageOf(query));
      const isSending = !(await isRehearsal(call.core.db));
      return listReply(call, page, (receiver) => receiverJson(receiver, isSending));
    },
  ),

  route(
    { method: 'post', path: '/deliveries/replay', rule: atRoot, body: DeadSince },
    async ({ core }, { grant, body }) =>
      json(202, {
        replayed: await replayDead(core, { instituteId: grant.instituteId, since: body.since }),
      }),
  ),

  route(
    {
      method: 'get',
      path: '/deliveries',
      rule: atRoot,
      query: DeliveryQuery,
    },
    async (call, { grant, query }) => {
      const filter = deliveryFilterOf(grant.instituteId, query);
      const page = await listDeliveries(call.core.db, filter, pageOf(query));
      return listReply(call, page, deliveryJson);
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
