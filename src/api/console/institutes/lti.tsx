import type { VNode } from 'preact';
import { getAccount } from '#tenancy/accounts/accounts.ts';
import { listPlatforms, type Platform, type Registration } from '#operations/lti/platforms.ts';
import { theInstitute } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { PLATFORM_COLLECTIONS } from '../../admin/lti.ts';
import { route } from '../../http/route.ts';
import { CARTRIDGE_PATH, JWKS_PATH, LAUNCH_PATH, loginPath } from '../../lti/paths.ts';
import { ApiForm } from '../parts/api-form.tsx';
import { Copyable, Field, Select, TextArea } from '../parts/fields.tsx';
import { Panel } from '../parts/layout.tsx';
import { Table } from '../parts/table.tsx';
import { accountTab } from './account-layout.tsx';

export const ltiRoute = route(
  {
    method: 'get',
    path: '/admin/institutes/:institute/lti',
    rule: holding('manage_developer_keys', theInstitute),
  },
  async (call, { grant }) => {
    const { id } = grant.institute;
    const { base } = call.links;
    const platforms = await listPlatforms(call.core.db, id);
    return accountTab(
      call,
      { ...grant, account: await getAccount(call.core.db, id), tab: 'LTI' },
      <>
        <Platforms platforms={platforms} />
        {platforms.map(
          (platform) =>
            platform.version === '1.3' && (
              <details class="sheet">
                <summary>Change {platform.name}</summary>
                <RegistrationForm instituteId={id} platforms={platforms} known={platform} />
              </details>
            ),
        )}
        <Panel title="Add an LMS">
          <p class="quiet">
            The LMS’s admin pastes this link as the URL for Dynamic Registration. It works once, for
            three days.
          </p>
          <ApiForm
            calls={`POST /institutes/${id}/lti-registration-links`}
            reveals={{ url: 'Registration URL' }}
            button="Make a registration link"
            look="primary"
          >
            <Replaces platforms={platforms} />
          </ApiForm>
        </Panel>
        <Panel title="Add an LMS by LTI 1.3, by hand">
          <p class="quiet">Give the LMS these three URLs, and then enter what it gives you.</p>
          <Copyable label="Launch and redirect URL" text={base + LAUNCH_PATH} />
          <Copyable label="Login URL" text={base + loginPath(id)} />
          <Copyable label="Gradeline’s key set" text={base + JWKS_PATH} />
          <RegistrationForm instituteId={id} platforms={platforms} />
        </Panel>
        <Panel title="Add an LMS by LTI 1.1">
          <Copyable label="Configuration URL" text={base + CARTRIDGE_PATH} />
          <ApiForm
            calls={`POST /institutes/${id}/lti-consumers`}
            reveals={{
              consumer_key: 'Consumer key',
              shared_secret: 'Shared secret, which is shown only now',
            }}
            button="Make a key and secret"
            class="row"
          >
            <Field label="Name" name="name" required />
          </ApiForm>
        </Panel>
      </>,
    );
  },
);

function Platforms({ platforms }: { platforms: Platform[] }): VNode {
  return (
    <Panel title="Registered">
      <Table
        label="Platforms"
        rows={platforms}
        empty="No LMS is registered."
        columns={{
          Name: ({ name }) => name,
          Version: ({ version }) => version,
          'Key or client id': (platform) => (
            <code>{platform.version === '1.1' ? platform.consumerKey : platform.clientId}</code>
          ),
          Action: ({ id, instituteId, version, name }) => (
            <ApiForm
              calls={`DELETE /institutes/${instituteId}/${PLATFORM_COLLECTIONS[version]}/${id}`}
              confirms={`Remove ${name}? Its links will stop working.`}
              button="Remove"
              look="small"
            />
          ),
        }}
      />
    </Panel>
  );
}

function Replaces({
  platforms,
  value,
}: {
  platforms: Platform[];
  value?: number | null;
}): VNode | null {
  const consumers = platforms
    .filter(({ version }) => version === '1.1')
    .map(({ id, name }) => [id, name] as const);
  // One that has been removed since is not offered, and stays as it is.
  if (consumers.length === 0 || (value && !consumers.some(([id]) => id === value))) return null;
  return (
    <Select
      label="It replaces"
      name="replaces_consumer_id"
      value={value ?? ''}
      options={[['', 'Nothing'], ...consumers]}
      hint="If the same LMS has used LTI 1.1, its students then keep their attempts."
    />
  );
}

function RegistrationForm({
  instituteId,
  platforms,
  known,
}: {
  instituteId: number;
  platforms: Platform[];
  known?: Registration;
}): VNode {
  return (
    <ApiForm
      calls={`POST /institutes/${instituteId}/lti-platforms`}
      says="The platform is registered."
      button={known ? 'Save' : 'Register'}
      class="grid"
    >
      <Field label="Name" name="name" value={known?.name} required />
      <Field
        label="Issuer"
        name="issuer"
        value={known?.issuer}
        readonly={Boolean(known)}
        required
      />
      <Field
        label="Client id"
        name="client_id"
        value={known?.clientId}
        readonly={Boolean(known)}
        required
      />
      <Field
        label="Authentication URL"
        name="auth_url"
        type="url"
        value={known?.authUrl}
        required
      />
      <Field
        label="Access token URL"
        name="token_url"
        type="url"
        value={known?.tokenUrl}
        required
      />
      <Field
        label="The LMS’s key set URL"
        name="jwks_url"
        type="url"
        value={known?.jwksUrl}
        required
      />
      <TextArea
        label="Deployment ids"
        hint="One to a line."
        name="deployment_ids"
        rows={2}
        value={known?.deploymentIds.join('\n')}
        data-lines
        required
      />
      <Replaces platforms={platforms} value={known?.replacesId} />
    </ApiForm>
  );
}
