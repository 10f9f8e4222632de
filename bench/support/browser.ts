import { gunzipSync } from 'node:zlib';
import { Refused, request } from './http.ts';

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
  const response = await request({
    url,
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
  if (response.status === 303)
    return visit(new URL(response.header('location') ?? '', url).href, {
      cookie: response.header('set-cookie')?.split(';')[0] ?? cookie,
    });
  if (response.status !== 200) throw new Refused(response);
  const html = response.header('content-encoding') ? gunzipSync(response.body) : response.body;
  return { url, html: html.toString(), cookie };
}
