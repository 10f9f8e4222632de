import { invalid } from '#platform/errors.ts';
import { parseWebUrl } from '#platform/network/web-url.ts';
import { percentDecode } from '#platform/signing/percent-encoding.ts';

/** Checks a launch's `surl`, which a standard signature does not cover. */
export function readCallbackUrl(surl: string, allowedOrigins: readonly string[]): string {
  // The protocol calls `surl` percent-encoded, and some sites do that on top of the form's own.
  const url = parseWebUrl(surl) ?? parseWebUrl(percentDecode(surl) ?? '');
  if (!url) {
    const message = '"surl" must be an http or https URL, without a user name or password.';
    throw invalid('bad_surl', message);
  }
  if (!allowedOrigins.includes(url.origin)) {
    const message = `The origin of "surl", ${url.origin}, is not among the institute's callback_origins.`;
    throw invalid('foreign_surl', message);
  }
  return url.href;
}
