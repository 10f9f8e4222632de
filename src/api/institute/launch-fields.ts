import { z } from 'zod';
import { languageTag } from '#quiz/format/languages.ts';
import { clearable, emailField, lineField } from '../http/input.ts';

/** JSON clients send ids and times as numbers. They are signed as the same digits. */
function digitsAsText(field: z.ZodString): z.ZodType<string> {
  return z.preprocess((input) => (typeof input === 'number' ? String(input) : input), field);
}

const Language = lineField(35)
  .transform(languageTag)
  .pipe(z.string({ error: 'must be a language code, such as en or pt-BR' }));

/** Other fields, such as a submit button's, are ignored. */
export const LaunchForm = z.object({
  email: emailField,
  first_name: lineField(255),
  institute_attempt_id: digitsAsText(lineField(255)),
  key: lineField(255),
  time: digitsAsText(
    lineField(30).regex(/^\d+(\.\d+)?$/, { error: 'must be a number of seconds since the epoch' }),
  ),
  hmac: lineField(255),
  surl: lineField(4096),
  lang: clearable(Language).default(null),
});
