import { Refusal } from '#platform/errors.ts';
import { parseWebUrl } from '#platform/network/web-url.ts';

/** Checks a launch's `surl`, which its signature does not cover. */
export function readCallbackUrl(surl: string, allowedOrigins: readonly string[]): string {
  const url = parseWebUrl(surl) ?? parseWebUrl(decodeOnce(surl));
  if (!url) {
    const message = '"surl" must be an http or https URL, without a user name or password.';
    throw new Refusal('invalid', 'bad_surl', message);
  }
  if (!allowedOrigins.includes(url.origin)) {
    const message = `The origin of "surl", ${url.origin}, is not among the institute's callback_origins.`;
    throw new Refusal('invalid', 'foreign_surl', message);
  }
  return url.href;
}

/** The protocol calls `surl` percent-encoded, and some sites do that on top of the form's own. */
function decodeOnce(surl: string): string {
  try {
    return decodeURIComponent(surl);
  } catch {
    return surl;
  }
}
