// Written from the protocol's description, and sharing no code with the product.
import { createHmac } from 'node:crypto';

function rfc3986(value: string) {
  return [...Buffer.from(value)]
    .map((byte) => String.fromCharCode(byte))
    .map((sign) =>
      /[A-Za-z0-9._~-]/.test(sign)
        ? sign
        : `%${sign.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
    )
    .join('');
}

export function hmacOf(secret: string, values: string[]) {
  return createHmac('sha256', secret).update(values.map(rfc3986).join('|')).digest('hex');
}

export function launchHmac(secret: string, fields: Record<string, string>) {
  const { email, first_name, institute_attempt_id, key, time } = fields;
  return hmacOf(secret, [email, first_name, institute_attempt_id, key, time]);
}

export function verifies(secret: string, { result_hmac, ...fields }: Record<string, string>) {
  const values = Object.keys(fields)
    .sort()
    .map((name) => fields[name]);
  return result_hmac === hmacOf(secret, values);
}

export function strictHmac(secret: string, fields: Record<string, string>) {
  const pairs = Object.keys(fields)
    .sort()
    .map((name) => `${name}=${rfc3986(fields[name])}`);
  return createHmac('sha256', secret).update(pairs.join('&')).digest('hex');
}

export function verifiesStrictly(
  secret: string,
  { result_hmac, ...fields }: Record<string, string>,
) {
  return result_hmac === strictHmac(secret, fields);
}
