import { expect, test } from 'vitest';
import { Keyring } from '#platform/secrets/keyring.ts';

const keyring = new Keyring('a key that is long enough');

test('a sealed secret opens only with its key, for its owner, and unaltered', () => {
  const sealed = keyring.seal('s3cret', 'institute 2');
  expect(keyring.open(sealed, 'institute 2')).toBe('s3cret');
  expect(() => keyring.open(sealed, 'institute 3')).toThrow();
  expect(() => new Keyring('another key, just as long').open(sealed, 'institute 2')).toThrow();
  sealed[14] ^= 1;
  expect(() => keyring.open(sealed, 'institute 2')).toThrow();
});

test('sealing twice gives different bytes', () => {
  expect(keyring.seal('s3cret', 'a')).not.toEqual(keyring.seal('s3cret', 'a'));
});
