import { z } from 'zod';
import { invalid } from '#platform/errors.ts';
import { diagnose } from '#platform/signing/diagnosis.ts';
import { readCallbackUrl } from '#tenancy/institutes/callback-url.ts';
import { readSecrets } from '#tenancy/institutes/secrets.ts';
import { findExam } from '#records/exams/exam.ts';
import { theInstitute } from '../access/locators.ts';
import { holding } from '../access/rules.ts';
import { idField, unlessEmpty } from '../http/input.ts';
import { jsonReply } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { LaunchForm } from '../institute/launch-fields.ts';

const Suspect = LaunchForm.omit({ lang: true }).extend({
  surl: z.string().max(4096).optional(),
  exam_id: unlessEmpty(idField),
});

export const launchCheckRoute = route(
  {
    method: 'post',
    path: '/institutes/:institute/check-launch',
    rule: holding('manage_developer_keys', theInstitute),
    body: Suspect,
    replies: { 200: z.object({ valid: z.boolean(), explanation: z.string() }) },
  },
  async ({ core }, { grant: { institute }, body: { hmac, surl, exam_id, ...fields } }) => {
    if (exam_id && (await findExam(core.db, exam_id))?.instituteId !== institute.id)
      throw invalid('bad_field', '"exam_id" is not an exam of this institute.');
    const secrets = await readSecrets(core, institute.id);
    const { isValid, explanation } = diagnose({
      fields,
      hmac,
      strictFields: exam_id && surl ? { ...fields, exam_id: String(exam_id), surl } : undefined,
      key: institute.key,
      signature: institute.signature,
      now: new Date(),
      ...secrets,
    });
    if (isValid && surl) readCallbackUrl(surl, institute.callbackOrigins);
    return jsonReply(200, { valid: isValid, explanation });
  },
);
