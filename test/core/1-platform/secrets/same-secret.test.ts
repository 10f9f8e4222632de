import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isSameSecret } from '#platform/secrets/tokens.ts';

test('only the secret itself is the same, and no start or extension of it', () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'é', '\0'), maxLength: 3 });
  fc.assert(
    fc.property(text, text, (given, expected) => {
      expect(isSameSecret(given, expected)).toBe(given === expected);
    }),
  );
});
