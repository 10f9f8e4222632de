import { createHash, createHmac } from 'node:crypto';
import { Refusal } from '../errors.ts';
import { checkFreshness } from './freshness.ts';
import { dialectOf, type LaunchFields, messageToSign } from './signatures.ts';

export interface Suspect {
  fields: LaunchFields;
  hmac: string;
  /** The institute's own. */
  key: string;
  validSecrets: string[];
  retiredSecrets: string[];
  now: Date;
}

/** Says why a launch's signature is refused, by trying the mistakes that people make. */
export function diagnose(suspect: Suspect): { isValid: boolean; explanation: string } {
  const { fields, hmac, key, validSecrets, now } = suspect;
  const refused = (explanation: string): ReturnType<typeof diagnose> => ({
    isValid: false,
    explanation,
  });
  if (fields.key !== key) return refused(`"key" is not this institute's, which is ${key}.`);
  if (!validSecrets.some((secret) => dialectOf(fields, secret, hmac)))
    return refused(mistakeOf(suspect));
  try {
    checkFreshness(fields.time, now);
    return { isValid: true, explanation: 'The signature is right, and its time is fresh.' };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return refused(`The signature is right, but the time is not. ${error.message}`);
  }
}

function mistakeOf({ fields, hmac, key, validSecrets, retiredSecrets }: Suspect): string {
  const message = messageToSign(fields, 'rfc3986');
  const [secret = ''] = validSecrets;
  const signedWith = (...secrets: string[]): boolean =>
    secrets.some((each) => dialectOf(fields, each, hmac));
  const digest = (text: string, hash = 'sha256'): Buffer =>
    createHmac(hash, secret).update(text).digest();
  const is = (bytes: Buffer): boolean => bytes.toString('hex') === hmac.toLowerCase();
  const { email, first_name, institute_attempt_id, time } = fields;
  const raw = [email, first_name, institute_attempt_id, key, time].join('|');

  const mistakes: [boolean, string][] = [
    [signedWith(...retiredSecrets), 'It was signed with a secret that has been replaced.'],
    [signedWith(key), 'It was signed with the key in place of the secret.'],
    [
      signedWith(`${secret}\n`, `${secret}\r\n`, `${secret} `, ` ${secret}`),
      'The secret was copied with a space or a line break.',
    ],
    [is(digest(raw)), 'The values were not percent-encoded.'],
    [
      is(digest(encodeURIComponent(raw))),
      'The whole message was percent-encoded. Encode each value, and then join them.',
    ],
    [is(digest(`${message}\n`)), 'The message ends in a line break.'],
    [
      ['', ',', '&', ':'].some((sign) => is(digest(message.replaceAll('|', sign)))),
      'The values are not joined by "|".',
    ],
    [
      ordersOf(message.split('|')).some((order) => is(digest(order.join('|')))),
      'The values are in the wrong order.',
    ],
    [digest(message).equals(Buffer.from(hmac, 'base64')), 'It is in base64, and must be in hex.'],
    [
      ['md5', 'sha1', 'sha512'].some((hash) => is(digest(message, hash))),
      'The hash is not SHA-256.',
    ],
    [
      is(createHmac('sha256', message).update(secret).digest()),
      'The secret and the message have changed places.',
    ],
    [
      [secret + message, message + secret, message].some((text) =>
        is(createHash('sha256').update(text).digest()),
      ),
      'It is a plain hash, and not an HMAC.',
    ],
  ];
  const found =
    mistakes.find(([isMade]) => isMade)?.[1] ??
    'It was made with another secret, or over other values.';
  return `${found} The message to sign is: ${message}`;
}

function ordersOf(values: string[]): string[][] {
  if (values.length === 0) return [[]];
  return values.flatMap((first, index) =>
    ordersOf(values.toSpliced(index, 1)).map((rest) => [first, ...rest]),
  );
}
