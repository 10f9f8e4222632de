import { XMLParser } from 'fast-xml-parser';
import { describe, expect, test } from 'vitest';
import { rolesOf } from '#operations/lti/launch.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { outcome, request } from '../../support/http.ts';
import { BasicLms } from '../../support/lms/v1p1.ts';
import { AdvantageLms, CLAIM, newKeys } from '../../support/lms/v1p3.ts';

const secondsAgo = (seconds: number) => Math.floor(Date.now() / 1000) - seconds;
const send = async ({ action, fields }) => outcome(await request('POST', action, { form: fields }));

describe('LTI 1.1, behind a proxy that ends TLS and strips a path', () => {
  const PUBLIC_URL = 'https://exams.example/gradeline';
  const gradeline = useGradeline({ PUBLIC_URL });

  async function setUp() {
    const exam = await gradeline.exam();
    const lms = await new BasicLms().open(gradeline, exam.institute);
    const form = (changes = {}) => {
      const { action, fields } = lms.launchForm({ user: 'a', link: lms.linkTo(exam) }, changes);
      return { action: action.replace(PUBLIC_URL, gradeline.url), fields };
    };
    return { exam, lms, form };
  }

  test('a launch signed for the public HTTPS URL verifies over local HTTP', async () => {
    const { exam, lms, form } = await setUp();
    expect(await send(form())).toBe('303');
    const link = `${gradeline.url}/lti/launch?exam=${exam.id}`;
    expect(await send(lms.launchForm({ user: 'a', link }))).toBe('403 bad_signature');
  });

  test('the query may be in the URL alone, and cannot be swapped', async () => {
    const { form } = await setUp();
    const { action, fields } = form();
    expect(await send({ action: `${action}0`, fields })).toBe('403 bad_signature');
    delete fields.exam;
    expect(await send({ action, fields })).toBe('303');
  });

  test('a field changed after the signing breaks the signature', async () => {
    const { action, fields } = (await setUp()).form();
    expect(await send({ action, fields: { ...fields, roles: 'Instructor' } })).toBe(
      '403 bad_signature',
    );
  });

  test.for([
    [{ oauth_timestamp: String(secondsAgo(1200)) }, '403 old_timestamp'],
    [{ oauth_timestamp: String(secondsAgo(-1800)) }, '403 old_timestamp'],
    [{ oauth_timestamp: 'now' }, '403 old_timestamp'],
    [{ oauth_consumer_key: 'unknown' }, '403 unknown_consumer'],
    [{ oauth_signature_method: 'PLAINTEXT' }, '403 bad_signature'],
    [{ user_id: '' }, '400 missing_field'],
    [{ lti_message_type: 'other' }, '400 bad_message'],
    [{ lis_outcome_service_url: 'file:///grades' }, '400 bad_url'],
  ])('%j gets %s', async ([changes, expected]) => {
    expect(await send((await setUp()).form(changes))).toBe(expected);
  });

  test("a link that is opened by hand, or is the signed launch's URL, says what to do", async () => {
    const { exam, form } = await setUp();
    expect(outcome(await request('GET', form().action))).toBe('400 launch_required');
    expect((await exam.post(form().fields)).text).toContain(
      `${PUBLIC_URL}/lti/launch?exam=${exam.id}`,
    );
  });

  test("Moodle's content selection gets the link in a signed form", async () => {
    const { exam, lms } = await setUp();
    const content_item_return_url = `${lms.origin}/items?course=2`;
    const { fields } = lms.launchForm(
      { user: 'teacher', role: 'Instructor' },
      {
        lti_message_type: 'ContentItemSelectionRequest',
        content_item_return_url,
        data: 'dialog 1',
      },
    );
    const picker = await request('POST', `${gradeline.url}/lti/launch`, { form: fields });
    const path = /\/lti\/picker\/[\w-]+/.exec(picker.text)[0];
    const { text } = await request('POST', gradeline.url + path, { form: { exam_id: exam.id } });

    const inputs = [...text.matchAll(/name="(\w+)" value="([^"]*)"/g)];
    const { oauth_signature, ...signed } = Object.fromEntries(
      inputs.map(([, name, value]) => [name, value.replaceAll('&quot;', '"')]),
    );
    expect(text).toContain(`action="${content_item_return_url}"`);
    expect(signed).toMatchObject({ lti_message_type: 'ContentItemSelection', data: 'dialog 1' });
    expect(JSON.parse(signed.content_items)['@graph']).toMatchObject([
      { '@type': 'LtiLinkItem', title: 'Test quiz', url: lms.linkTo(exam) },
    ]);
    const message = { method: 'POST', url: content_item_return_url, data: {} };
    expect(oauth_signature).toBe(lms.oauth.getSignature(message, undefined, signed));
  });

  test('the cartridge has the placement with all its settings', async () => {
    const { text } = await request('GET', `${gradeline.url}/lti/config.xml`);
    const parser = new XMLParser({ ignoreAttributes: false, removeNSPrefix: true });
    const placement = parser.parse(text).cartridge_basiclti_link.extensions.options;
    const settings = ({ property }) =>
      Object.fromEntries(property.map((each) => [each['@_name'], each['#text']]));
    expect([placement['@_name'], placement.options['@_name']]).toEqual([
      'resource_selection',
      'labels',
    ]);
    expect(settings(placement)).toEqual({
      url: `${PUBLIC_URL}/lti/launch`,
      icon_url: `${PUBLIC_URL}/assets/icon.svg`,
      text: 'Gradeline exam',
      selection_width: 720,
      selection_height: 560,
      enabled: true,
    });
    expect(Object.keys(settings(placement.options))).toEqual(['en', 'es', 'ca']);
    expect((await request('GET', `${gradeline.url}/assets/icon.svg`)).text).toContain('<svg');
  });
});

describe('LTI 1.3', () => {
  const gradeline = useGradeline();

  async function setUp() {
    const exam = await gradeline.exam();
    const lms = await new AdvantageLms().open(gradeline, exam.institute);
    const form = (changes = {}) => lms.launchForm({ user: 'a', link: lms.linkTo(exam) }, changes);
    return { lms, form };
  }

  test.for([
    [{ aud: ['tool-1', 'tool-2'], azp: 'tool-1' }, '303'],
    [{ aud: 'tool-2' }, '403 wrong_audience'],
    [{ aud: ['tool-1', 'tool-2'], azp: 'tool-2' }, '403 wrong_audience'],
    [{ iss: 'https://other.example' }, '403 wrong_issuer'],
    [{ iat: secondsAgo(-200) }, '303'],
    [{ [`${CLAIM}/custom`]: [] }, '303'],
    [{ exp: secondsAgo(600) }, '403 old_timestamp'],
    [{ iat: secondsAgo(-1800) }, '403 old_timestamp'],
    [{ iat: secondsAgo(1200) }, '403 old_timestamp'],
    [{ nonce: 'another' }, '403 wrong_nonce'],
    [{ [`${CLAIM}/deployment_id`]: 'deployment-2' }, '403 wrong_deployment'],
    [{ [`${CLAIM}/version`]: '1.1' }, '400 bad_message'],
    [{ sub: '' }, '400 bad_message'],
  ])('a token with %j gets %s', async ([changes, expected]) => {
    expect(await send(await (await setUp()).form(changes))).toBe(expected);
  });

  test("a token needs the platform's key, and the state of its own login", async () => {
    const { lms, form } = await setUp();
    const [{ action, fields }, second] = [await form(), await form()];
    const [, payload] = fields.id_token.split('.');
    const unsigned = `${Buffer.from('{"alg":"none"}').toString('base64url')}.${payload}.`;
    for (const [changes, expected] of [
      [{ state: second.fields.state }, '403 wrong_nonce'],
      [{ state: 'made up' }, '403 bad_state'],
      [{ id_token: unsigned }, '403 bad_signature'],
    ]) {
      expect(await send({ action, fields: { ...fields, ...changes } })).toBe(expected);
    }
    lms.signingKey = newKeys().privateKey;
    expect(await send(await form())).toBe('403 bad_signature');
  });

  test('a key set URL that answers with a page is named as the cause', async () => {
    const jwks_url = `${gradeline.receiver.origin}/keys`;
    const lms = await new AdvantageLms().open(gradeline, await gradeline.institute(), { jwks_url });
    expect((await lms.launch({ user: 'a' })).text).toContain('answered 200, with no key set');
  });

  test('a login may be a GET, and must name a registered platform', async () => {
    const { action, fields } = (await setUp()).lms.firstForm({ user: 'a' });
    const login = async (changes) =>
      outcome(await request('GET', `${action}?${new URLSearchParams({ ...fields, ...changes })}`));
    expect(await login({})).toBe('303');
    expect(await login({ client_id: 'tool-2' })).toBe('403 unknown_platform');
  });
});

describe('with no private range allowed', () => {
  const gradeline = useGradeline({ GRADELINE_CALLBACK_ALLOW_CIDRS: '' });

  test("a platform's keys are not fetched from loopback", async () => {
    const lms = await new AdvantageLms().open(gradeline, await gradeline.institute());
    expect((await lms.launch({ user: 'a' })).text).toContain('is not public');
  });
});

test.for([
  ['urn:lti:role:ims/lis/TeachingAssistant', 'instructor'],
  ['urn:lti:role:ims/lis/Learner/NonCreditLearner,Mentor', 'learner'],
  ['Learner,urn:lti:instrole:ims/lis/Administrator', 'learner'],
  ['urn:lti:instrole:ims/lis/Administrator', 'instructor'],
  ['urn:lti:instrole:ims/lis/Instructor', 'other'],
  ['http://purl.imsglobal.org/vocab/lis/v2/membership/Instructor#TeachingAssistant', 'instructor'],
  ['', 'other'],
])('the roles %j make a user %s', ([roles, expected]) => {
  expect(rolesOf(roles.split(',')).role).toBe(expected);
});
