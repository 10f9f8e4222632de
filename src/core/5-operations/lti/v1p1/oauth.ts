import { createHash, createHmac, randomUUID } from 'node:crypto';
import { percentEncode } from '#platform/signing/percent-encoding.ts';

// OAuth 1.0a's signatures (RFC 5849), without tokens, which is all that LTI 1.1 uses of it.

export type Parameters = [string, string][];

export const HASHES = new Map([
  ['HMAC-SHA1', 'sha1'],
  ['HMAC-SHA256', 'sha256'],
]);

function encode(value: string): string {
  return percentEncode(value, 'rfc3986');
}

/** The signature of a POST. The URL's query counts only as far as it is among the parameters. */
export function signatureOf(
  url: URL,
  parameters: Parameters,
  { secret, hash }: { secret: string; hash: string },
): string {
  // NUL sorts before every sign, so the pairs sort by name first.
  const pairs = parameters.map(([name, value]) => `${encode(name)}\0${encode(value)}`).sort();
  const base = ['POST', url.origin + url.pathname, pairs.join('&').replaceAll('\0', '=')]
    .map(encode)
    .join('&');
  return createHmac(hash, `${encode(secret)}&`)
    .update(base)
    .digest('base64');
}

interface Credentials {
  key: string;
  secret: string;
}

/** The fields of a POST to the URL, with OAuth's own added. */
export function signed(
  url: URL,
  fields: Record<string, string>,
  { key, secret }: Credentials,
): Parameters {
  const own = Object.entries({
    ...fields,
    oauth_consumer_key: key,
    oauth_nonce: randomUUID(),
    oauth_signature_method: 'HMAC-SHA1',
    oauth_timestamp: String(Math.floor(Date.now() / 1000)),
    oauth_version: '1.0',
  });
  const signature = signatureOf(url, [...url.searchParams, ...own], { secret, hash: 'sha1' });
  return [...own, ['oauth_signature', signature]];
}

/** The Authorization header for a body that is not a form, which its hash then stands for. */
export function authorizationFor(url: URL, body: string, credentials: Credentials): string {
  const oauth_body_hash = createHash('sha1').update(body).digest('base64');
  const pairs = signed(url, { oauth_body_hash }, credentials).map(
    ([name, value]) => `${name}="${encode(value)}"`,
  );
  return `OAuth ${pairs.join(', ')}`;
}
