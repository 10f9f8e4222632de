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
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { ListQuery, listReply, pageFrom } from './lists.ts';

const NewWebhook = z.strictObject({
  url: webUrlField,
  events: z
    .array(choiceField(WebhookEvent.options), { error: 'must be a list of events' })
    .min(1, { error: 'must name an event' })
    .transform((events) => [...new Set(events)])
    .default(WebhookEvent.options),
});

function webhookJson({ id, instituteId, url, events, createdAt }: Webhook): object {
  return { id, institute_id: instituteId, url, events, created_at: createdAt };
}

const rule = holding('manage_developer_keys', theInstitute);
const PATH = '/institutes/:institute/webhooks';

export const webhookRoutes = [
  route(
    { method: 'post', path: PATH, rule, body: NewWebhook },
    async ({ core }, { grant, body }) => {
      const { webhook, secret } = await createWebhook(core, grant.actor, {
        instituteId: grant.institute.id,
        ...body,
      });
      return json(201, { ...webhookJson(webhook), secret });
    },
  ),

  route({ method: 'get', path: PATH, rule, query: ListQuery }, async (call, { grant, query }) => {
    const webhooks = await listWebhooks(call.core.db, grant.institute.id);
    return listReply(call, pageFrom(webhooks, query), webhookJson);
  }),

  route({ method: 'delete', path: `${PATH}/:webhook`, rule }, async (call, { grant }) => {
    const webhooks = await listWebhooks(call.core.db, grant.institute.id);
    const webhook = found(
      'webhook',
      webhooks.find(({ id }) => id === call.id('webhook')),
    );
    await deleteWebhook(call.core, grant.actor, webhook);
    return json(200, webhookJson(webhook));
  }),
];
