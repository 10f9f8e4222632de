import { z } from 'zod';
import { found } from '#platform/errors.ts';
import {
  createWebhook,
  deleteWebhook,
  listWebhooks,
  type Webhook,
  WebhookEvent,
} from '#operations/webhooks/webhook.ts';
import { theInstitute } from '../access/locators.ts';
import { holding } from '../access/rules.ts';
import { choiceField, webUrlField } from '../http/input.ts';
import { jsonReply, moment } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { listOf, ListQuery, listReply, pageFrom } from './lists.ts';

const NewWebhook = z.strictObject({
  url: webUrlField,
  events: z
    .array(choiceField(WebhookEvent.options), { error: 'must be a list of events' })
    .min(1, { error: 'must name an event' })
    .transform((events) => [...new Set(events)])
    .default(WebhookEvent.options),
});

const WebhookJson = z
  .object({
    id: z.int(),
    institute_id: z.int(),
    url: z.url(),
    events: z.array(WebhookEvent),
    created_at: moment,
  })
  .meta({ id: 'Webhook' });
type WebhookJson = z.infer<typeof WebhookJson>;

function webhookJson({ id, instituteId, url, events, createdAt }: Webhook): WebhookJson {
  return { id, institute_id: instituteId, url, events, created_at: createdAt };
}

const rule = holding('manage_developer_keys', theInstitute);
const PATH = '/institutes/:institute/webhooks';

export const webhookRoutes = [
  route(
    {
      method: 'post',
      path: PATH,
      rule,
      body: NewWebhook,
      replies: { 201: WebhookJson.extend({ secret: z.string() }) },
    },
    async ({ core }, { grant, body }) => {
      const { webhook, secret } = await createWebhook(core, grant.actor, {
        instituteId: grant.institute.id,
        ...body,
      });
      return jsonReply(201, { ...webhookJson(webhook), secret });
    },
  ),

  route(
    { method: 'get', path: PATH, rule, query: ListQuery, replies: { 200: listOf(WebhookJson) } },
    async (call, { grant, query }) => {
      const webhooks = await listWebhooks(call.core.db, grant.institute.id);
      return listReply(call, pageFrom(webhooks, query), webhookJson);
    },
  ),

  route(
    { method: 'delete', path: `${PATH}/:webhook`, rule, replies: { 200: WebhookJson } },
    async (call, { grant }) => {
      const webhooks = await listWebhooks(call.core.db, grant.institute.id);
      const webhook = found(
        'webhook',
        webhooks.find(({ id }) => id === call.id('webhook')),
      );
      await deleteWebhook(call.core, grant.actor, webhook);
      return jsonReply(200, webhookJson(webhook));
    },
  ),
];
