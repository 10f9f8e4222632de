import type { ComponentChildren } from 'preact';
import { renderToString } from 'preact-render-to-string';
import type { Reply } from '../http/reply.ts';
import type { Links } from '../links.ts';
import { type Asset, assetUrl } from './assets.ts';
import { directionOfLanguage } from './words/direction.ts';
import { wordsIn } from './words/index.ts';

export interface PageOptions {
  links: Links;
  title: string;
  /** A student's page may stand in an LMS's frame; an admin's may not. */
  audience: 'student' | 'admin';
  language?: string;
  status?: number;
  script?: Asset;
  /** Its script runs as soon as it is fetched, and not once the page is whole. */
  isStreamed?: boolean;
  refreshSeconds?: number;
  /** For a form that goes to an institute, which may redirect it anywhere. */
  postsAway?: boolean;
}

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
];

export function page(options: PageOptions, content: ComponentChildren): Reply & { body: string } {
  const { links, title, language = 'en', status = 200, script, refreshSeconds } = options;
  const { machineTranslated } = wordsIn(language).words;
  const document = (
    <html lang={language} dir={directionOfLanguage(language)}>
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        {refreshSeconds && <meta http-equiv="refresh" content={String(refreshSeconds)} />}
        <title>{title}</title>
        <link rel="icon" href={assetUrl(links, 'icon.svg')} />
        <link rel="stylesheet" href={assetUrl(links, 'site.css')} />
        {script && (
          <script type="module" async={options.isStreamed} src={assetUrl(links, script)} />
        )}
      </head>
      <body>
        {content}
        {machineTranslated && <footer class="quiet colophon">{machineTranslated}</footer>}
      </body>
    </html>
  );
  return {
    status,
    headers: headersOf(options),
    body: `<!doctype html>${renderToString(document)}`,
  };
}

function headersOf({ audience, postsAway }: PageOptions): Record<string, string> {
  const policy = [
    ...POLICY,
    ...(postsAway ? [] : ["form-action 'self'"]),
    ...(audience === 'admin' ? ["frame-ancestors 'none'"] : []),
  ];
  return {
    'Content-Type': 'text/html; charset=utf-8',
    'Content-Security-Policy': policy.join('; '),
    // Under `no-referrer` a form's Origin is "null", and could not be told from another site's.
    ...(audience === 'admin' && { 'Referrer-Policy': 'same-origin' }),
  };
}
