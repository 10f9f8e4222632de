import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readNumber } from '#quiz/blanks/reading.ts';
import { holding, shareOf, shownWith } from './marked.ts';

const EVERY = Array.from({ length: 0xe1000 }, (_, point) => String.fromCodePoint(point));
const allOf = (kind: RegExp) => EVERY.filter((each) => kind.test(each));

describe('text', () => {
  test.for([
    ['format character', /\p{Cf}|\p{Default_Ignorable_Code_Point}/u, 'oxygen', '_oxy_gen_'],
    ['space', /\p{White_Space}/u, 'New York', '_New__York_'],
    ['dash', /\p{Dash}/u, 'x-ray', 'x_ray'],
  ] as const)('no %s costs a point', ([, kind, correct, typed]) => {
    const { share } = shownWith({ X: { correct, maxlength: 12 } });
    const lost = allOf(kind).filter((each) => share({ X: typed.replaceAll('_', each) }) !== 1);
    expect(lost).toEqual([]);
  });

  test.for([
    [{ correct: 'İzmir' }, 'izmir', 1],
    [{ correct: 'ısı' }, 'ISI', 1],
    [{ correct: 'Straße' }, 'STRASSE', 1],
    [{ correct: 'strasse' }, 'STRAẞE', 1],
    [{ correct: 'Straße', ignorecase: false }, 'Strasse', 0],
    [{ correct: 'final' }, 'ﬁｎａｌ', 1],
    [{ correct: 'ガス' }, 'ｶﾞｽ', 1],
    [{ correct: 'H2O' }, 'H₂O', 1],
    [{ correct: 'x^2' }, 'x²', 1],
    [{ correct: 'x2' }, 'x²', 0],
    [{ correct: '102' }, '10²', 0],
    [{ correct: 'a b' }, 'ab', 0],
    [{ correct: 'a b', trim: false }, 'a  b', 0],
    [{ correct: 'a  b' }, 'a b', 0],
    [{ correct: 'می\u200cروم' }, 'میروم', 1],
    [{ correct: 'می\u200cروم', compare: 'text' }, 'میروم', 0],
    [{ correct: '٢٥', compare: 'text' }, '25', 0],
    [{ correct: '25', compare: 'text' }, '٢٥', 1],
    [{ correct: '2.5' }, '2.50', 1],
    [{ correct: '-4' }, '−4', 1],
    [{ correct: '1.10', compare: 'text' }, '1.1', 0],
    [{ correct: '3/4' }, '6/8', 0],
    [{ correct: '7' }, '14/2', 0],
  ] as const)('%j gives %j a share of %d', ([blank, typed, share]) => {
    expect(shareOf(blank, typed)).toBe(share);
  });

  test('what cannot be seen is no answer, and takes no room', () => {
    const { share, read } = shownWith({ X: { correct: 'ab', maxlength: 2 } });
    expect(share({ X: '\u200b \u2060\u3164' })).toBe('unanswered');
    expect(share({ X: '\u202ba\u00adb\u202c' })).toBe(1);
    expect(() => read({ X: 'abc\u200b' })).toThrow('more than 2');
    expect(() => read({ X: '\u200b'.repeat(1003) })).toThrow('more than 2');
  });
});

describe('a number', () => {
  test('is read in the digits and signs of every numbering system and language', () => {
    const systems = Intl.supportedValuesOf('numberingSystem').filter((name) => name !== 'hanidec');
    const locales = systems.map((name) => `en-u-nu-${name}`);
    locales.push('ar', 'ar-EG', 'ar-MA', 'fa', 'he', 'hi', 'bn', 'mr', 'de', 'de-CH', 'fr', 'sv');
    const lost = locales.filter((language) => {
      const typed = (-12345678.09).toLocaleString(language);
      return shareOf({ correct: '-12345678.09', compare: 'number' }, typed, { language }) !== 1;
    });
    expect(systems.length).toBeGreaterThan(50);
    expect(lost).toEqual([]);
  });

  test.for([
    ...['4.2*10^-7', '4.2 × 10⁻⁷', '4.2x10^(-7)', '4.2·10**-7', '4.2 E-07', '42⋅10^{−8}'],
    ...['４．２ｅ－７', '0.000 000 42', '+ .42e-6'],
  ])('%s is 4.2e-7', (typed) => {
    expect(shareOf({ correct: '$x' }, typed, holding('4.2e-07'))).toBe(1);
  });

  test.for([
    ['-10^3', '-1e3'],
    ['1,23,456.5', '123456.5'],
    ['½', '1/2'],
    ...[
      '35%',
      '1,5',
      '1 2',
      '12,34',
      '1½',
      '210^3',
      '2^3',
      '1e(3',
      '1_000',
      '1e1000',
      '1e2e3',
      'e5',
    ].map((typed) => [typed, undefined]),
  ])('%s is read as %s', ([typed, plain]) => {
    expect(readNumber(typed)?.plain).toBe(plain);
  });

  test.for([
    [0.1 + 0.2 - 0.3, 1],
    [1000.1 + 0.2 - 1000.3, 1],
    [Math.sin(Math.PI), 1],
    [Math.cos((3 * Math.PI) / 2), 1],
    [1.602e-19, 0],
    [1e-15, 0],
    [200 * 1.602176634e-19, 0],
    [2 ** -30, 0],
  ])('0 for the float %d earns %d', ([key, share]) => {
    expect(shareOf({ correct: '$x' }, '0', holding(String(key)))).toBe(share);
  });

  test('any text gets a verdict, and no reading outgrows what was typed by more than its exponent', () => {
    const pieces = [..."0019.,eE^*x×+-−/ ()'٫٬٩⁹⁻½%m\u200b", '10^', 'e999', '000', '9'.repeat(200)];
    const texts = fc.oneof(
      fc.string({ unit: fc.constantFrom(...pieces), maxLength: 8 }),
      fc
        .tuple(
          fc.string({ unit: fc.constantFrom(...pieces), minLength: 1, maxLength: 3 }),
          fc.string(),
        )
        .map(([run, end]) => run.repeat(1000).slice(0, 980) + end),
      fc.string({ unit: 'binary' }),
    );
    const correct = [{ answer: '1', tolerance: '3 digits' }, '2 to 3', '1/3'];
    const { share } = shownWith({
      X: { correct, compare: 'number', maxlength: 1000, units: { m: '1', cm: '100' } },
    });
    fc.assert(
      fc.property(texts, fc.boolean(), (whole, decimalComma) => {
        const typed = whole.slice(0, 1000);
        const value = readNumber(typed, { decimalComma, takesAnyUnit: true })?.value;
        expect(`${value?.numerator}${value?.denominator}`.length).toBeLessThan(
          2 * typed.length + 1020,
        );
        expect([0, 1, 'unanswered']).toContain(share({ X: typed }));
      }),
      { seed: 14, numRuns: 600 },
    );
  });
});
