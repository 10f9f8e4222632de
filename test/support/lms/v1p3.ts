import assert from 'node:assert/strict';
import { createPublicKey, generateKeyPairSync, randomUUID } from 'node:crypto';
import jwt from 'jsonwebtoken';
import { ok, request } from '../http.ts';
import { Lms, post, postingPage, type Visit } from './lms.ts';

export const CLAIM = 'https://purl.imsglobal.org/spec/lti/claim';
const LINKING = 'https://purl.imsglobal.org/spec/lti-dl/claim';
export const AGS = 'https://purl.imsglobal.org/spec/lti-ags';

export const newKeys = () => generateKeyPairSync('rsa', { modulusLength: 2048 });
const KEYS = newKeys();

export const json = (value: object) => ({ type: 'application/json', body: JSON.stringify(value) });

export class AdvantageLms extends Lms {
  signingKey = KEYS.privateKey;
  /** The access tokens that it has given out and still takes. */
  readonly tokens: string[] = [];
  readonly scores = [];
  readonly maximums: number[] = [];
  readonly scopes = [`${AGS}/scope/score`];
  readonly loginFields = {};
  /** Claims of every launch. */
  claims = {};

  async register(client, { id }, changes) {
    return ok(
      await client.admin('POST', `/institutes/${id}/lti-platforms`, {
        issuer: this.origin,
        client_id: 'tool-1',
        deployment_ids: ['deployment-1'],
        auth_url: `${this.origin}/authorize`,
        token_url: `${this.origin}/token`,
        jwks_url: `${this.origin}/keys`,
        ...changes,
      }),
    );
  }

  firstForm(visit: Visit) {
    const fields = {
      iss: this.origin,
      client_id: 'tool-1',
      login_hint: visit.user,
      lti_message_hint: JSON.stringify(visit),
      target_link_uri: visit.link ?? this.registration.launch_url,
      ...this.loginFields,
    };
    return { action: this.registration.login_url, fields };
  }

  async launchForm(visit: Visit, changes = {}) {
    const login = await post(this.firstForm(visit));
    return this.#authorize(new URL(login.headers.get('Location')), changes);
  }

  async serve(url: URL, headers, body: string) {
    const form = Object.fromEntries(new URLSearchParams(body));
    switch (url.pathname) {
      case '/keys':
        return json({ keys: [{ ...KEYS.publicKey.export({ format: 'jwk' }), kid: 'key-1' }] });
      case '/authorize':
        return postingPage(this.#authorize(url));
      case '/return':
        return this.#storeLink(await this.#verify(form.JWT, this.origin));
      case '/token':
        assert.equal(form.grant_type, 'client_credentials');
        assert.ok(this.scopes.includes(form.scope), 'invalid_scope');
        assert.equal((await this.#verify(form.client_assertion, url.href)).sub, 'tool-1');
        this.tokens.push(randomUUID());
        return json({ access_token: this.tokens.at(-1), token_type: 'Bearer', expires_in: 3600 });
      default:
        assert.equal(url.pathname + url.search, '/items/7/scores?type_id=1');
        return this.storeScore(headers, JSON.parse(body));
    }
  }

  #authorize({ searchParams }: URL, changes = {}) {
    const { state, nonce, redirect_uri, lti_message_hint, ...rest } =
      Object.fromEntries(searchParams);
    const {
      user,
      role = 'Learner',
      link,
      context = 'course-1',
      ...visit
    } = JSON.parse(lti_message_hint);
    assert.equal(redirect_uri, this.registration.launch_url);
    assert.deepEqual(rest, {
      scope: 'openid',
      response_type: 'id_token',
      response_mode: 'form_post',
      prompt: 'none',
      client_id: 'tool-1',
      login_hint: user,
    });
    const message = link
      ? {
          [`${CLAIM}/message_type`]: 'LtiResourceLinkRequest',
          [`${CLAIM}/target_link_uri`]: link,
          [`${CLAIM}/resource_link`]: { id: `link in ${context}` },
          [`${AGS}/claim/endpoint`]: {
            scope: [`${AGS}/scope/score`],
            lineitem: `${this.origin}/items/7?type_id=1`,
          },
        }
      : {
          [`${CLAIM}/message_type`]: 'LtiDeepLinkingRequest',
          [`${LINKING}/deep_linking_settings`]: {
            deep_link_return_url: visit.returnUrl ?? `${this.origin}/return`,
            accept_types: ['ltiResourceLink'],
            data: 'dialog 1',
          },
        };
    const claims = {
      iss: this.origin,
      aud: 'tool-1',
      sub: user,
      exp: Math.floor(Date.now() / 1000) + 300,
      nonce,
      name: `Name of ${user}`,
      email: visit.email,
      [`${CLAIM}/version`]: '1.3.0',
      [`${CLAIM}/deployment_id`]: 'deployment-1',
      [`${CLAIM}/context`]: { id: context },
      [`${CLAIM}/roles`]: [
        'http://purl.imsglobal.org/vocab/lis/v2/institution/person#Instructor',
        `http://purl.imsglobal.org/vocab/lis/v2/membership#${role}`,
      ],
      ...this.claims,
      ...message,
      ...visit.changes,
      ...(typeof changes === 'function' ? changes({ nonce }) : changes),
    };
    const id_token = jwt.sign(claims, this.signingKey, { algorithm: 'RS256', keyid: 'key-1' });
    return { action: redirect_uri, fields: { id_token, state, ...this.loginFields } };
  }

  async #verify(token: string, audience: string) {
    const { keys } = ok(await request('GET', this.registration.tool_jwks_url));
    const key = keys.find(({ kid }) => kid === jwt.decode(token, { complete: true }).header.kid);
    assert.equal(key.d, undefined);
    const options = { algorithms: ['RS256'], issuer: 'tool-1', audience };
    return jwt.verify(token, createPublicKey({ key, format: 'jwk' }), options);
  }

  #storeLink(claims) {
    const [{ type, url, title, lineItem }] = claims[`${LINKING}/content_items`];
    assert.equal(claims[`${CLAIM}/message_type`], 'LtiDeepLinkingResponse');
    assert.equal(claims[`${CLAIM}/deployment_id`], 'deployment-1');
    assert.equal(claims[`${LINKING}/data`], 'dialog 1');
    assert.equal(type, 'ltiResourceLink');
    this.maximums.push(lineItem.scoreMaximum);
    this.links.push({ url, title });
    return { body: 'Link stored' };
  }

  storeScore(headers, score) {
    assert.ok(this.tokens.includes(headers.authorization.replace('Bearer ', '')), 'Unknown token');
    assert.equal(headers['content-type'], 'application/vnd.ims.lis.v1.score+json');
    assert.ok(score.timestamp >= (this.scores.at(-1)?.timestamp ?? ''), 'Stale timestamp');
    this.scores.push(score);
    this.grades.push({ user: score.userId, score: (score.scoreGiven * 100) / score.scoreMaximum });
    return json({});
  }
}
