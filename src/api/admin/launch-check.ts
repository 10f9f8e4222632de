import { z } from 'zod';
import { diagnose } from '#platform/signing/diagnosis.ts';
import { readCallbackUrl } from '#tenancy/institutes/callback-url.ts';
import { readSecrets } from '#tenancy/institutes/secrets.ts';
import { theInstitute } from '../access/locators.ts';
import { holding } from '../access/rules.ts';
import { json } from '../http/reply.ts';
import { route } from '../http/route.ts';
import { LaunchForm } from '../institute/launch-fields.ts';

const Suspect = LaunchForm.omit({ lang: true }).extend({ surl: z.string().max(4096).optional() });

export const launchCheckRoute = route(
  {
    method: 'post',
    path: '/institutes/:institute/check-launch',
    rule: holding('manage_developer_keys', theInstitute),
    body: Suspect,
  },
  async ({ core }, { grant: { institute }, body: { hmac, surl, ...fields } }) => {
    const secrets = await readSecrets(core, institute.id);
    const { isValid, explanation } = diagnose({
      fields,
      hmac,
      key: institute.key,
      now: new Date(),
      ...secrets,
    });
    if (isValid && surl) readCallbackUrl(surl, institute.callbackOrigins);
    return json(200, { valid: isValid, explanation });
  },
);
