import type { VNode } from 'preact';
import { getAccount } from '#tenancy/accounts/accounts.ts';
import type { Institute } from '#tenancy/institutes/institutes.ts';
import { listWebhooks, type Webhook, WebhookEvent } from '#operations/webhooks/webhook.ts';
import { theInstitute } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { route } from '../../http/route.ts';
import { ApiForm } from '../parts/api-form.tsx';
import { Check, Copyable, Field, Select, TextArea } from '../parts/fields.tsx';
import { Panel } from '../parts/layout.tsx';
import { Table } from '../parts/table.tsx';
import { accountTab } from './account-layout.tsx';
import { ORIGINS_HINT } from './accounts.tsx';

const OVERLAPS = [
  [86_400, 'For a day'],
  [604_800, 'For a week'],
  [0, 'No longer: it has leaked'],
] as const;

export const integrationRoute = route(
  {
    method: 'get',
    path: '/admin/institutes/:institute',
    rule: holding('manage_developer_keys', theInstitute),
  },
  async (call, { grant }) => {
    const { db } = call.core;
    const { actor, institute, place } = grant;
    const path = `/institutes/${institute.id}` as const;
    return accountTab(
      call,
      { ...grant, account: await getAccount(db, institute.id), tab: 'Integration' },
      <>
        <div class="columns">
          <Panel title="Key and secret">
            <Copyable label="Key" text={institute.key} />
            <p class="quiet">A secret is shown only when it is made.</p>
            <ApiForm
              calls={`POST ${path}/rotate-secret`}
              confirms="Replace this institute’s secret?"
              reveals={{ secret: 'The new secret, which is shown only now' }}
              button="Make a new secret"
            >
              <Select
                label="The old secret goes on working"
                name="overlap_seconds"
                options={[...OVERLAPS]}
              />
            </ApiForm>
          </Panel>
          <Panel title="Settings">
            <ApiForm calls={`PATCH ${path}`} says="The settings are saved." button="Save">
              <TextArea
                label="Callback origins"
                name="callback_origins"
                value={institute.callbackOrigins.join('\n')}
                hint={ORIGINS_HINT}
                data-lines
              />
              <Select
                label="Signatures"
                name="signature"
                value={institute.signature}
                options={[
                  ['standard', 'Standard'],
                  ['strict', 'Strict'],
                ]}
                hint="Strict ones also cover the exam, surl and the fields’ names. Your site must sign launches, and check results, the same way."
              />
              {actor.can('manage_account_settings', place) && (
                <Field
                  label="Time zone"
                  name="time_zone"
                  value={institute.timeZone}
                  hint="Such as Europe/Madrid."
                  required
                />
              )}
            </ApiForm>
          </Panel>
        </div>
        <Webhooks path={`${path}/webhooks`} webhooks={await listWebhooks(db, institute.id)} />
        <SignatureTool institute={institute} />
      </>,
    );
  },
);

function Webhooks({ path, webhooks }: { path: `/${string}`; webhooks: Webhook[] }): VNode {
  return (
    <Panel title="Webhooks">
      <Table
        label="Webhooks"
        rows={webhooks}
        empty="There is no webhook."
        columns={{
          URL: ({ url }) => url,
          Events: ({ events }) => events.join(', '),
          Action: ({ id }) => (
            <ApiForm
              calls={`DELETE ${path}/${id}`}
              confirms="Delete this webhook?"
              button="Delete"
              look="small"
            />
          ),
        }}
      />
      <ApiForm
        calls={`POST ${path}`}
        reveals={{ secret: 'Its secret, which is shown only now' }}
        button="Add the webhook"
      >
        <Field label="URL" name="url" type="url" required />
        <div class="actions">
          {WebhookEvent.options.map((event) => (
            <Check label={event} name="events" value={event} checked />
          ))}
        </div>
      </ApiForm>
    </Panel>
  );
}

function SignatureTool({ institute }: { institute: Institute }): VNode {
  const isStrict = institute.signature === 'strict';
  return (
    <Panel title="Why does a launch fail?">
      <p class="quiet">Give the fields as your site posted them. No attempt is made.</p>
      <ApiForm
        calls={`POST /institutes/${institute.id}/check-launch`}
        reveals={{ explanation: '' }}
        button="Check the launch"
        class="grid"
      >
        {['email', 'first_name', 'institute_attempt_id', 'key', 'time', 'hmac', 'surl'].map(
          (name) => (
            <Field
              label={name}
              name={name}
              value={name === 'key' ? institute.key : ''}
              required={name !== 'surl' || isStrict}
            />
          ),
        )}
        <Field
          label="exam_id"
          name="exam_id"
          hint="The number in the exam’s URL. A strict signature covers it."
          inputmode="numeric"
          required={isStrict}
        />
      </ApiForm>
    </Panel>
  );
}
