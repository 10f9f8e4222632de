import { forbidden, invalid } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { isSameSecret } from '#platform/secrets/tokens.ts';
import { languageTag } from '#quiz/format/languages.ts';
import { LEEWAY_SECONDS, type LtiLaunch, rolesOf, spendOnce, webUrlOf } from '../launch.ts';
import { type Consumer, findConsumer, secretOf } from '../platforms.ts';
import { HASHES, type Parameters, signatureOf } from './oauth.ts';

export interface PostedLaunch {
  /** Our public URL of the route, whatever a proxy has made of it. */
  url: URL;
  query: Parameters;
  body: Parameters;
}

const LONGEST_ID = 255;

export async function verifyBasicLaunch(
  parts: Uses<'db' | 'keyring'>,
  posted: PostedLaunch,
): Promise<LtiLaunch> {
  const fields = new Map([...posted.query, ...posted.body].filter(([, value]) => value !== ''));
  const consumer = await findConsumer(parts.db, fields.get('oauth_consumer_key') ?? '');
  if (!consumer)
    throw forbidden('unknown_consumer', 'The launch has no consumer key that is registered here.');

  const hash = HASHES.get(fields.get('oauth_signature_method') ?? '');
  if (!hash)
    throw forbidden('bad_signature', 'The signature method must be HMAC-SHA1 or HMAC-SHA256.');
  const key = { secret: secretOf(parts, consumer), hash };
  const given = fields.get('oauth_signature') ?? '';
  if (
    !readingsOf(posted).some((parameters) =>
      isSameSecret(given, signatureOf(posted.url, parameters, key)),
    )
  ) {
    throw forbidden(
      'bad_signature',
      `The launch's signature is wrong. Check the shared secret, and that the LMS launches ${posted.url.href}.`,
    );
  }
  if (!(Math.abs(Date.now() / 1000 - Number(fields.get('oauth_timestamp'))) <= LEEWAY_SECONDS)) {
    throw forbidden(
      'old_timestamp',
      `The launch has expired: its timestamp is more than ${LEEWAY_SECONDS / 60} minutes off. Open the link again from your course.`,
    );
  }
  await spendOnce(parts.db, consumer, 'nonce', required(fields, 'oauth_nonce'));
  return launchOf(consumer, fields);
}

/** The lists of parameters that the LMS may have signed. Each covers every value that is read. */
function readingsOf({ query, body }: PostedLaunch): Parameters[] {
  // Canvas repeats the query in the body, and signs it once.
  const unrepeated = query.filter(
    ([name, value]) => !body.some((field) => field[0] === name && field[1] === value),
  );
  return [query, unrepeated].flatMap((signedQuery) => {
    const parameters = [...signedQuery, ...body].filter(([name]) => name !== 'oauth_signature');
    // A browser sends each line break as CRLF, whatever was signed.
    return [
      parameters,
      parameters.map(([name, value]): [string, string] => [name, value.replaceAll('\r\n', '\n')]),
    ];
  });
}

function required(fields: Map<string, string>, name: string): string {
  const value = fields.get(name);
  if (value !== undefined && value.length <= LONGEST_ID) return value;
  const message = `The launch needs "${name}", of at most ${LONGEST_ID} characters.`;
  throw invalid('missing_field', message);
}

function launchOf(platform: Consumer, fields: Map<string, string>): LtiLaunch {
  const type = fields.get('lti_message_type');
  const isContentItem = type === 'ContentItemSelectionRequest';
  if (!isContentItem && type !== 'basic-lti-launch-request') {
    const message =
      '"lti_message_type" must be basic-lti-launch-request or ContentItemSelectionRequest.';
    throw invalid('bad_message', message);
  }
  const returnTypes = fields.get('ext_content_return_types')?.split(/[\s,]+/) ?? [];
  const isPicking =
    isContentItem || fields.has('selection_directive') || returnTypes.includes('select_link');
  const exam = isPicking ? undefined : (fields.get('exam') ?? fields.get('custom_exam'));
  const resourceLinkId = exam === undefined ? '' : required(fields, 'resource_link_id');
  const returnUrl =
    fields.get('content_item_return_url') ??
    fields.get('ext_content_return_url') ??
    fields.get('launch_presentation_return_url');
  const [gradeUrl, sourcedId] = [
    fields.get('lis_outcome_service_url'),
    fields.get('lis_result_sourcedid'),
  ];
  return {
    ...{ platform, exam, resourceLinkId },
    subject: required(fields, 'user_id'),
    name: (fields.get('lis_person_name_full') ?? fields.get('lis_person_name_given'))
      ?.slice(0, LONGEST_ID)
      .toWellFormed(),
    email: fields.get('lis_person_contact_email_primary')?.slice(0, LONGEST_ID).toWellFormed(),
    ...rolesOf(fields.get('roles')?.split(',') ?? []),
    // Our cartridge asks Canvas for it.
    ...(fields.get('custom_student_view') === 'true' && { isTestStudent: true }),
    contextTitle: fields.get('context_title')?.slice(0, LONGEST_ID).toWellFormed(),
    language: languageTag(fields.get('launch_presentation_locale') ?? ''),
    contextId: fields.has('context_id') ? required(fields, 'context_id') : `link ${resourceLinkId}`,
    grade:
      gradeUrl && sourcedId
        ? { url: webUrlOf(gradeUrl, 'outcome service URL'), sourcedId }
        : undefined,
    selection:
      exam === undefined && returnUrl
        ? { returnUrl: webUrlOf(returnUrl, 'return URL'), isContentItem, data: fields.get('data') }
        : undefined,
  };
}
