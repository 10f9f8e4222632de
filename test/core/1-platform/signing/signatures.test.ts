import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkFreshness } from '#platform/signing/freshness.ts';
import { DIALECT_NAMES, percentEncode } from '#platform/signing/percent-encoding.ts';
import { dialectOf, sign } from '#platform/signing/signatures.ts';
import { LAUNCH, LAUNCH_HMACS, RESULT, RESULT_HMAC, SECRET } from '../../../support/vectors.ts';

test.for(DIALECT_NAMES)('the %s signature is reproduced and recognised', (dialect) => {
  expect(sign(LAUNCH, SECRET, dialect)).toBe(LAUNCH_HMACS[dialect]);
  expect(dialectOf(LAUNCH, SECRET, LAUNCH_HMACS[dialect].toUpperCase())).toBe(dialect);
});

test("a result's signature is reproduced", () => {
  expect(sign(RESULT, SECRET)).toBe(RESULT_HMAC);
});

test('a bar cannot be moved from one value to the next', () => {
  const hmac = sign({ a: 'x|y', b: 'z' }, SECRET);
  expect(dialectOf({ a: 'x', b: 'y|z' }, SECRET, hmac)).toBeUndefined();
});

test('every dialect can be decoded again, and ours of JavaScript is the real one', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), fc.string(), (wide, narrow) => {
      const value = wide + narrow;
      expect(percentEncode(value, 'javascript')).toBe(encodeURIComponent(value));
      for (const dialect of DIALECT_NAMES) {
        expect(decodeURIComponent(percentEncode(value, dialect).replaceAll('+', ' '))).toBe(value);
      }
    }),
  );
});

test('a time is good from 5 minutes ahead to 30 minutes old', () => {
  const at = (offset: number) => () =>
    checkFreshness(String(1_800_000_000 + offset), new Date(1.8e12));
  expect(at(-1800)).not.toThrow();
  expect(at(-1801)).toThrow(/expired/);
  expect(at(300)).not.toThrow();
  expect(at(301)).toThrow(/future/);
});
