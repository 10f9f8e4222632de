import { z } from 'zod';
import { writeXml } from '#operations/lti/v1p1/xml.ts';
import { publicKeySet } from '#operations/lti/v1p3/tool-key.ts';
import { jsonReply } from '../http/replies.ts';
import { anyone, route } from '../http/route.ts';
import type { Links } from '../links.ts';
import { ASSETS_PATH } from '../pages/assets.ts';
import { CARTRIDGE_PATH, JWKS_PATH, LAUNCH_PATH } from './paths.ts';

const LABELS = { en: 'Gradeline exam', es: 'Examen de Gradeline', ca: 'Examen de Gradeline' };

const KeySet = z.object({
  keys: z.array(
    z
      .object({
        kty: z.string(),
        n: z.string(),
        e: z.string(),
        kid: z.string(),
        alg: z.string(),
        use: z.string(),
      })
      .partial(),
  ),
});

/** What an LMS reads when it is set up. None of it is secret. */
export const configurationRoutes = [
  route(
    {
      method: 'get',
      path: CARTRIDGE_PATH,
      rule: anyone,
      replies: { 200: { description: 'An LTI 1.1 cartridge', mediaTypes: ['application/xml'] } },
    },
    ({ links }) => ({
      status: 200,
      headers: { 'Content-Type': 'application/xml; charset=utf-8' },
      body: cartridge(links),
    }),
  ),

  route(
    { method: 'get', path: JWKS_PATH, rule: anyone, replies: { 200: KeySet } },
    async ({ core }) => jsonReply(200, await publicKeySet(core)),
  ),
];

function properties(values: Record<string, string | number | boolean>): object {
  return {
    'lticm:property': Object.entries(values).map(([name, value]) => ({
      '@name': name,
      '#text': String(value),
    })),
  };
}

function cartridge({ base }: Links): string {
  const [url, icon] = [base + LAUNCH_PATH, `${base}${ASSETS_PATH}/icon.svg`];
  return writeXml({
    cartridge_basiclti_link: {
      '@xmlns': 'http://www.imsglobal.org/xsd/imslticc_v1p0',
      '@xmlns:blti': 'http://www.imsglobal.org/xsd/imsbasiclti_v1p0',
      '@xmlns:lticm': 'http://www.imsglobal.org/xsd/imslticm_v1p0',
      'blti:title': 'Gradeline',
      'blti:description': 'Randomised exams, graded at once.',
      'blti:launch_url': url,
      'blti:icon': icon,
      'blti:custom': properties({ student_view: '$com.instructure.User.student_view' }),
      'blti:extensions': {
        '@platform': 'canvas.instructure.com',
        ...properties({ privacy_level: 'public', domain: new URL(base).host }),
        'lticm:options': {
          '@name': 'resource_selection',
          ...properties({
            url,
            icon_url: icon,
            text: LABELS.en,
            selection_width: 720,
            selection_height: 560,
            enabled: true,
          }),
          'lticm:options': { '@name': 'labels', ...properties(LABELS) },
        },
      },
    },
  });
}
