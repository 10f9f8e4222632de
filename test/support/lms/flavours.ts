// LTI 1.3 as Moodle and as Canvas speak it. Each registers Gradeline dynamically.

import assert from 'node:assert/strict';
import { ok, request } from '../http.ts';
import type { Answer } from './lms.ts';
import { AdvantageLms, AGS, CLAIM, json } from './v1p3.ts';

const TOOL = 'https://purl.imsglobal.org/spec/lti-tool-configuration';
const NRPS = 'https://purl.imsglobal.org/spec/lti-nrps';
const BEARER = 'Bearer one-hour';

abstract class ModernLms extends AdvantageLms {
  override readonly scopes = [
    `${AGS}/scope/score`,
    `${AGS}/scope/lineitem`,
    `${NRPS}/scope/contextmembership.readonly`,
  ];
  /** By user: their role in the course. */
  members: Record<string, string> = {};
  /** What it says of itself, changed. */
  configuration = {};
  /** What the tool has said of itself. */
  tool;

  override async register(client, { id }, { configuration = {}, ...link }) {
    this.configuration = configuration;
    this.claims = {
      [`${NRPS}/claim/namesroleservice`]: { context_memberships_url: `${this.origin}/members` },
    };
    this.invitation = ok(
      await client.admin('POST', `/institutes/${id}/lti-registration-links`, link),
    ).url;
    this.outcome = await request('GET', this.registrationUrl, { headers: { Accept: 'text/html' } });
    return (await client.get(`/institutes/${id}/lti-platforms`)).results.find(
      ({ issuer }) => issuer === this.origin,
    );
  }

  get registrationUrl() {
    return `${this.invitation}?${new URLSearchParams({ openid_configuration: `${this.origin}/openid`, registration_token: 'one-hour' })}`;
  }

  override serve(url: URL, headers, body: string) {
    switch (url.pathname) {
      case '/openid':
        return json({
          issuer: this.origin,
          authorization_endpoint: `${this.origin}/authorize`,
          token_endpoint: `${this.origin}/token`,
          jwks_uri: `${this.origin}/keys`,
          registration_endpoint: `${this.origin}/register`,
          scopes_supported: this.scopes,
          ...this.configuration,
        });
      case '/register':
        assert.equal(headers.authorization, BEARER);
        this.tool = JSON.parse(body);
        assert.deepEqual(this.tool.grant_types.toSorted(), ['client_credentials', 'implicit']);
        assert.equal(this.tool.token_endpoint_auth_method, 'private_key_jwt');
        assert.ok(this.tool[TOOL].messages.some(({ type }) => type === 'LtiDeepLinkingRequest'));
        return json({
          ...this.tool,
          client_id: 'tool-1',
          [TOOL]: this.registered(this.tool[TOOL]),
        });
      case '/members':
        assert.ok(this.tokens.includes(headers.authorization.replace('Bearer ', '')));
        assert.equal(headers.accept, 'application/vnd.ims.lti-nrps.v2.membershipcontainer+json');
        return this.membersPage(Number(url.searchParams.get('from')));
      default:
        return super.serve(url, headers, body);
    }
  }

  listed(roleOf: (role: string) => string) {
    return Object.entries(this.members).map(([user_id, role]) => ({
      ...{ user_id, name: `Name of ${user_id}`, roles: [roleOf(role)] },
      status: role === 'Inactive' ? role : 'Active',
    }));
  }

  /** Checks the tool's configuration, and answers with the platform's version of it. */
  abstract registered(tool): object;
  abstract membersPage(from: number): Answer;
}

export class MoodleLms extends ModernLms {
  registered(tool) {
    assert.ok(['name', 'email'].every((claim) => tool.claims.includes(claim)));
    return { ...tool, deployment_id: 'deployment-1' };
  }

  membersPage() {
    return json({ members: this.listed((role) => role) });
  }

  /** It counts in seconds, and shows no grade for a score that is not final. */
  override storeScore(headers, score) {
    const last = this.scores.findLast(({ userId }) => userId === score.userId);
    if (last && last.timestamp.slice(0, 19) >= score.timestamp.slice(0, 19))
      return { status: 409, body: '' };
    const answer = super.storeScore(headers, score);
    if (score.gradingProgress !== 'FullyGraded') this.grades.at(-1).score = null;
    return answer;
  }
}

export class CanvasLms extends ModernLms {
  override readonly loginFields = { lti_storage_target: '_parent' };
  override courseScript = `<script>
    const kept = new Map();
    addEventListener('message', ({ source, origin, data: { subject, message_id, key, value } }) => {
      if (subject === 'lti.put_data') kept.set(key, value);
      if (subject === 'lti.get_data') window.reads = (window.reads ?? 0) + 1;
      source.postMessage({ subject: subject + '.response', message_id, key, value: kept.get(key) ?? null }, origin);
    });
  </script>`;
  /** Statuses with which the next scores are turned down. */
  readonly refusals: number[] = [];

  registered(tool) {
    assert.equal(tool['https://canvas.instructure.com/lti/privacy_level'], 'public');
    return tool;
  }

  membersPage(from: number) {
    const all = this.listed((role) => `http://purl.imsglobal.org/vocab/lis/v2/membership#${role}`);
    const links = [`<${this.origin}/members>; rel="first"`];
    if (from + 50 < all.length)
      links.push(`<${this.origin}/members?from=${from + 50}>; rel="next"`);
    return { ...json({ members: all.slice(from, from + 50) }), headers: { Link: links.join() } };
  }

  override storeScore(headers, score) {
    const status = this.refusals.shift();
    if (status)
      return {
        status,
        ...json({
          errors: { type: 'unprocessable_entity', message: 'This course has concluded.' },
        }),
      };
    return super.storeScore(headers, score);
  }
}

export const FLAVOURS = [
  { name: 'Moodle', Lms: MoodleLms },
  { name: 'Canvas', Lms: CanvasLms },
];

export const TEST_STUDENT = {
  [`${CLAIM}/roles`]: [
    'http://purl.imsglobal.org/vocab/lis/v2/membership#Learner',
    'http://purl.imsglobal.org/vocab/lti/system/person#TestUser',
  ],
};
