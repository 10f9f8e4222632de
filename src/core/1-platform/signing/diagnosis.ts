import { createHash, createHmac } from 'node:crypto';
import { Refusal } from '../errors.ts';
import { checkFreshness } from './freshness.ts';
import { DIALECT_NAMES, percentDecode } from './percent-encoding.ts';
import { dialectOf, type Fields, type LaunchFields, messageToSign } from './signatures.ts';
import {
  isSignedStrictly,
  type Signature,
  SIGNED_THE_OTHER_WAY,
  strictMessage,
  type StrictLaunchFields,
} from './strict.ts';

export interface Suspect {
  fields: LaunchFields;
  hmac: string;
  /** Known if the exam and `surl` are. */
  strictFields?: StrictLaunchFields;
  /** The institute's own. */
  key: string;
  signature: Signature;
  validSecrets: string[];
  retiredSecrets: string[];
  now: Date;
}

type Mistake = [isMade: boolean, explanation: string];

/** Whether the suspect's `hmac` is that of this message, with the current secret. */
type Signs = (message: string) => boolean;

/** One way of signing the suspect's fields. */
interface Way {
  message: string;
  isSignedWith: (secret: string) => boolean;
  mistakes: (signs: Signs) => Mistake[];
}

/** Says why a launch's signature is refused, by trying the mistakes that people make. */
export function diagnose(suspect: Suspect): { isValid: boolean; explanation: string } {
  const { fields, strictFields, hmac, key, signature, validSecrets, now } = suspect;
  const refused = (explanation: string): ReturnType<typeof diagnose> => ({
    isValid: false,
    explanation,
  });
  if (fields.key !== key) return refused(`"key" is not this institute's, which is ${key}.`);

  const standard = standardWay(fields, hmac);
  const strict = strictFields && strictWay(strictFields, hmac);
  const [own, other] = signature === 'strict' ? [strict, standard] : [standard, strict];
  if (other && validSecrets.some(other.isSignedWith))
    return refused(SIGNED_THE_OTHER_WAY[signature]);
  if (!own) return refused('The institute is strict, so the check needs "exam_id" and "surl" too.');
  if (!validSecrets.some(own.isSignedWith)) return refused(mistakeOf(suspect, own));
  try {
    checkFreshness(fields.time, now);
    return { isValid: true, explanation: 'The signature is right, and its time is fresh.' };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return refused(`The signature is right, but the time is not. ${error.message}`);
  }
}

function standardWay(fields: LaunchFields, hmac: string): Way {
  const message = messageToSign(fields, 'rfc3986');
  const { email, first_name, institute_attempt_id, key, time } = fields;
  const raw = [email, first_name, institute_attempt_id, key, time].join('|');
  return {
    message,
    isSignedWith: (secret) => dialectOf(fields, secret, hmac) !== undefined,
    mistakes: (signs) => [
      [signs(raw), 'The values were not percent-encoded.'],
      [
        signs(encodeURIComponent(raw)),
        'The whole message was percent-encoded. Encode each value, and then join them.',
      ],
      wrongJoiner(message, '|', signs),
      [
        ordersOf(message.split('|')).some((order) => signs(order.join('|'))),
        'The values are in the wrong order.',
      ],
    ],
  };
}

function strictWay(fields: StrictLaunchFields, hmac: string): Way {
  const message = strictMessage(fields);
  const without = (name: string): Fields =>
    Object.fromEntries(Object.entries(fields).filter(([each]) => each !== name));
  return {
    message,
    isSignedWith: (secret) => isSignedStrictly(fields, secret, hmac),
    mistakes: (signs) => [
      [signs(percentDecode(message) ?? message), 'The values were not percent-encoded.'],
      [
        DIALECT_NAMES.some((dialect) => signs(strictMessage(fields, dialect))),
        'The values were not encoded by RFC 3986, which keeps only letters, digits and -._~, and writes a space as %20.',
      ],
      [signs(messageToSign(fields, 'rfc3986')), "The fields' names were left out."],
      ...Object.keys(fields).map((name): Mistake => [
        signs(strictMessage(without(name))),
        `"${name}" was left out.`,
      ]),
      wrongJoiner(message, '&', signs),
    ],
  };
}

function wrongJoiner(message: string, joiner: string, signs: Signs): Mistake {
  return [
    ['', ',', '&', ':', '|'].some((other) => signs(message.replaceAll(joiner, other))),
    `The values are not joined by "${joiner}".`,
  ];
}

function mistakeOf({ hmac, key, validSecrets, retiredSecrets }: Suspect, way: Way): string {
  const { message } = way;
  const [secret = ''] = validSecrets;
  const signedWith = (...secrets: string[]): boolean => secrets.some(way.isSignedWith);
  const digest = (text: string, hash = 'sha256'): Buffer =>
    createHmac(hash, secret).update(text).digest();
  const is = (bytes: Buffer): boolean => bytes.toString('hex') === hmac.toLowerCase();

  const mistakes: Mistake[] = [
    [signedWith(...retiredSecrets), 'It was signed with a secret that has been replaced.'],
    [signedWith(key), 'It was signed with the key in place of the secret.'],
    [
      signedWith(`${secret}\n`, `${secret}\r\n`, `${secret} `, ` ${secret}`),
      'The secret was copied with a space or a line break.',
    ],
    [is(digest(`${message}\n`)), 'The message ends in a line break.'],
    ...way.mistakes((text) => is(digest(text))),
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
