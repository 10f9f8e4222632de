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
import { jsonReply, moment } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { listOf, ListQuery, listReply, OF_INSTITUTE, pageOf } from './lists.ts';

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

const ReceiverJson = z
  .object({
    id: z.int(),
    institute_id: z.int(),
    origin: z.string(),
    state: z.enum(['active', 'backed_off']),
    failures_in_a_row: z.int(),
    paused_until: moment.nullable(),
    reason: z.string().nullable(),
    sending: z.boolean(),
    pending: z.int(),
    dead: z.int(),
    held_endpoints: z.array(
      z.object({ url: z.string(), reason: z.string(), pending: z.int(), paused_until: moment }),
    ),
  })
  .meta({ id: 'Receiver' });
type ReceiverJson = z.infer<typeof ReceiverJson>;

function receiverJson(receiver: Receiver, isSending: boolean): ReceiverJson {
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

const DeliveryJson = z
  .object({
    id: z.int(),
    institute_id: z.int(),
    attempt_id: z.int().nullable(),
    revision: z.int().nullable(),
    kind: z.string().meta({ enum: DELIVERY_KINDS }),
    event: z.string().nullable(),
    receiver_id: z.int(),
    url: z.string(),
    state: DeliveryState,
    next_try_at: moment.nullable(),
    held_back: z
      .object({
        by: z.enum(['rehearsal', 'receiver', 'endpoint', 'delivery']),
        until: moment.nullable(),
        reason: z.string().nullable(),
      })
      .nullable(),
    created_at: moment,
    tries: z.array(
      z.object({
        number: z.int(),
        status: z.int().nullable(),
        error: z.string().nullable(),
        response: z.string().nullable(),
        started_at: moment,
        duration_ms: z.number().nullable(),
      }),
    ),
  })
  .meta({ id: 'Delivery' });
type DeliveryJson = z.infer<typeof DeliveryJson>;

function deliveryJson(delivery: Delivery): DeliveryJson {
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
    {
      method: 'get',
      path: '/receivers',
      rule: atRoot,
      query: ListQuery.extend(OF_INSTITUTE),
      replies: { 200: listOf(ReceiverJson) },
    },
    async (call, { grant, query }) => {
      const page = await listReceivers(call.core.db, grant, pageOf(query));
      const isSending = !(await isRehearsal(call.core.db));
      return listReply(call, page, (receiver) => receiverJson(receiver, isSending));
    },
  ),

  route(
    {
      method: 'post',
      path: '/deliveries/replay',
      rule: atRoot,
      body: DeadSince,
      replies: { 202: z.object({ replayed: z.int() }) },
    },
    async ({ core }, { grant, body }) =>
      jsonReply(202, {
        replayed: await replayDead(core, { instituteId: grant.instituteId, since: body.since }),
      }),
  ),

  route(
    {
      method: 'get',
      path: '/deliveries',
      rule: atRoot,
      query: DeliveryQuery.extend(OF_INSTITUTE),
      replies: { 200: listOf(DeliveryJson) },
    },
    async (call, { grant, query }) => {
      const filter = deliveryFilterOf(grant.instituteId, query);
      const page = await listDeliveries(call.core.db, filter, pageOf(query));
      return listReply(call, page, deliveryJson);
    },
  ),

  route(
    { method: 'get', path: '/deliveries/:delivery', rule, replies: { 200: DeliveryJson } },
    (_, { grant: { delivery } }) => jsonReply(200, deliveryJson(delivery)),
  ),

  route(
    {
      method: 'post',
      path: '/deliveries/:delivery/replay',
      rule,
      replies: { 202: z.object({ id: z.int(), state: z.literal('pending') }) },
    },
    async ({ core }, { grant }) => {
      await replayDelivery(core, grant.delivery);
      return jsonReply(202, { id: grant.delivery.id, state: 'pending' });
    },
  ),
];
