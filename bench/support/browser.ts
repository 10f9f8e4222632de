import { gunzipSync } from 'node:zlib';
import { request } from 'undici';

export const USER_AGENT =
  'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36';

export interface Visit {
  /** Where the redirects have led. */
  url: string;
  html: string;
  cookie: string | undefined;
}

/** Opens a page, or posts a form, as a browser that has the page's scripts and styles in its cache. */
export async function visit(
  url: string,
  { form, cookie }: { form?: Record<string, string>; cookie?: string } = {},
): Promise<Visit> {
  const { statusCode, headers, body } = await request(url, {
    method: form ? 'POST' : 'GET',
    headers: {
      accept: 'text/html',
      'accept-encoding': 'gzip',
      'user-agent': USER_AGENT,
      cookie,
      ...(form && { 'content-type': 'application/x-www-form-urlencoded' }),
    },
    body: form && String(new URLSearchParams(form)),
  });
  const bytes = await body.bytes();
  if (statusCode === 303)
    return visit(new URL(String(headers.location), url).href, {
      cookie: headers['set-cookie']?.toString().split(';')[0] ?? cookie,
    });
  if (statusCode !== 200) throw new Error(`${url} answered ${statusCode}.`);
  const html = headers['content-encoding'] === 'gzip' ? gunzipSync(bytes) : Buffer.from(bytes);
  return { url, html: html.toString(), cookie };
}
