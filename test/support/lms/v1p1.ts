import assert from 'node:assert/strict';
import { createHash, createHmac } from 'node:crypto';
import { XMLParser } from 'fast-xml-parser';
import OAuth from 'oauth-1.0a';
import { ok } from '../http.ts';
import { Lms, type Visit } from './lms.ts';

export class BasicLms extends Lms {
  /** What the next outcome requests are answered with, before `success` takes over. */
  readonly verdicts: string[] = [];

  async register(client, { id }) {
    return ok(await client.admin('POST', `/institutes/${id}/lti-consumers`, { name: 'Campus' }));
  }

  get oauth() {
    return new OAuth({
      consumer: { key: this.registration.consumer_key, secret: this.registration.shared_secret },
      signature_method: 'HMAC-SHA1',
      hash_function: (base, key) => createHmac('sha1', key).update(base).digest('base64'),
    });
  }

  firstForm(visit: Visit) {
    return this.launchForm(visit);
  }

  /** As Canvas does, it repeats the URL's query in the body and signs it once. */
  launchForm(visit: Visit, changes = {}) {
    const { user, role = 'Learner', link, context = 'course-1', email = '' } = visit;
    const action = link ?? this.registration.launch_url;
    const placement = link
      ? {
          lis_outcome_service_url: `${this.origin}/outcomes?tool=a%20b`,
          lis_result_sourcedid: `<${user}> & "co"`,
        }
      : {
          selection_directive: 'select_link',
          ext_content_return_url: visit.returnUrl ?? `${this.origin}/return?dialog=a%20b`,
        };
    const fields = {
      lti_message_type: 'basic-lti-launch-request',
      lti_version: 'LTI-1p0',
      resource_link_id: `link in ${context}`,
      context_id: context,
      context_title: 'Álgebra (I) *!\r\nand more',
      user_id: user,
      roles: role,
      lis_person_name_full: `Name of ${user}`,
      lis_person_contact_email_primary: email,
      ...placement,
      ...Object.fromEntries(new URL(action).searchParams),
      oauth_consumer_key: this.registration.consumer_key,
      oauth_nonce: this.oauth.getNonce(),
      oauth_signature_method: 'HMAC-SHA1',
      oauth_timestamp: String(this.oauth.getTimeStamp()),
      oauth_version: '1.0',
      ...visit.changes,
      ...changes,
    };
    const message = { method: 'POST', url: action.split('?')[0], data: {} };
    const oauth_signature = this.oauth.getSignature(message, undefined, { ...fields });
    return { action, fields: { ...fields, oauth_signature } };
  }

  serve(url: URL, headers, body: string) {
    if (url.pathname === '/outcomes') return this.#replaceResult(url, headers, body);
    const { dialog, return_type, ...link } = Object.fromEntries(url.searchParams);
    assert.deepEqual([dialog, return_type, link.text], ['a b', 'lti_launch_url', link.title]);
    this.links.push({ url: link.url, title: link.title });
    return { body: 'Link stored' };
  }

  #replaceResult(url: URL, headers, body: string) {
    const pairs = [...headers.authorization.matchAll(/(\w+)="([^"]*)"/g)];
    const { oauth_signature, ...signed } = Object.fromEntries(
      pairs.map(([, name, value]) => [name, decodeURIComponent(value)]),
    );
    assert.equal(headers['content-type'], 'application/xml');
    assert.equal(signed.oauth_body_hash, createHash('sha1').update(body).digest('base64'));
    const message = { method: 'POST', url: url.href, data: {} };
    assert.equal(oauth_signature, this.oauth.getSignature(message, undefined, signed));

    const { sourcedGUID, result } = new XMLParser().parse(body).imsx_POXEnvelopeRequest.imsx_POXBody
      .replaceResultRequest.resultRecord;
    const [, user] = /^<(.*)> & "co"$/.exec(sourcedGUID.sourcedId);
    const verdict = this.verdicts.shift() ?? 'success';
    if (verdict === 'success')
      this.grades.push({ user, score: +(result.resultScore.textString * 100).toFixed(2) });
    return {
      type: 'application/xml',
      body: `<?xml version="1.0"?>
        <imsx_POXEnvelopeResponse xmlns="http://www.imsglobal.org/services/ltiv1p1/xsd/imsoms_v1p0">
          <imsx_POXHeader><imsx_POXResponseHeaderInfo><imsx_statusInfo>
            <imsx_codeMajor>${verdict}</imsx_codeMajor>
            <imsx_description>The gradebook has spoken.</imsx_description>
          </imsx_statusInfo></imsx_POXResponseHeaderInfo></imsx_POXHeader>
        </imsx_POXEnvelopeResponse>`,
    };
  }
}
