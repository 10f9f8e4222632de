import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { splitContext, unplacedIn } from '#quiz/blanks/context.ts';
import { ask } from '../../../support/variants.ts';

async function accepts(blank: object, typed: string, { script = undefined, language = 'en' } = {}) {
  const question = { type: 'FillIn', context: 'X', items: { X: blank }, script };
  return (await ask(question, { language })).points({ X: typed }) === '100.00';
}

describe('a typed blank', () => {
  test.for([
    [{ correct: 'Paris' }, ' pARIS ', true],
    [{ correct: 'Paris', ignorecase: false }, 'paris', false],
    [{ correct: 'Paris', trim: false }, 'Paris ', false],
    [{ correct: "l'eau" }, 'l’eau', true],
    [{ correct: '“a”' }, '"a"', true],
    [{ correct: 'caf\u00e9' }, 'cafe\u0301', true],
    [{ correct: 'café' }, 'cafe', false],
    [{ correct: 'a b' }, 'a\u00a0b', true],
    [{ correct: 'οδός' }, 'ΟΔΌΣ', true],
    [{ correct: '007', compare: 'text' }, '7', false],
    [{ correct: '2', compare: 'text' }, '2.0', false],
  ] as const)('%j takes %j: %s', async ([blank, typed, expected]) => {
    expect(await accepts(blank, typed)).toBe(expected);
  });

  test('is stored as typed', async () => {
    const { read } = await ask({ type: 'FillIn', context: 'X', items: { X: { correct: 'a' } } });
    expect(read({ X: ' L’eau ' })).toEqual({ X: ' L’eau ' });
  });
});

test('a dropdown compares exactly', async () => {
  expect(await accepts({ correct: 'Polish', options: ['Polish', 'polish'] }, 'polish')).toBe(false);
  expect(await accepts({ correct: 'Polish', options: ['Polish', 'polish'] }, 'Polish')).toBe(true);
});

describe('a numeric blank', () => {
  test.for([
    ['2', '2.0', 'en', true],
    ['2.0', '+2', 'en', true],
    ['-3', '−3', 'en', true],
    ['0.1 + 0.2', '0.3', 'en', true],
    ['0.3', '0.300001', 'en', false],
    ['1500', '1.5e3', 'en', true],
    ['2**70', '1180591620717411303424', 'en', true],
    ['2**70', '1180591620717411303425', 'en', false],
    ['1.5', '1,5', 'es', true],
    ['1.5', '1.5', 'es', true],
    ['1.5', '1,5', 'en', false],
    ['16', '16,000', 'en', false],
    ['16000', '16,000', 'en', true],
    ['16', '16,000', 'ca', true],
    ['1234.5', '1.234,5', 'es', true],
    ['1234.5', '1 234,5', 'fr', true],
    ['Fraction(3, 4)', '0.75', 'en', true],
    ['Fraction(3, 4)', '6/8', 'en', true],
    ['7', '14/2', 'en', false],
    ['0', '.', 'en', false],
    ['5', '5e999999999', 'en', false],
    ['True', '1', 'en', false],
    ['"2"', '2.0', 'en', false],
  ] as const)('with the key %s takes %j in %s: %s', async ([value, typed, language, expected]) => {
    const script = `from fractions import Fraction\nx = ${value}`;
    expect(await accepts({ correct: '$x' }, typed, { script, language })).toBe(expected);
  });

  test.for([
    ['3.14', '0.01', '3.15', true],
    ['3.14', '0.01', '3.1501', false],
    ['-200', '1%', '-198', true],
    ['-200', '1%', '-197.9', false],
  ] as const)('%s ± %s takes %s: %s', async ([correct, tolerance, typed, expected]) => {
    expect(await accepts({ correct, tolerance }, typed)).toBe(expected);
  });

  test("reads any number as its language's own formatter writes it", async () => {
    const languages = fc.constantFrom('en', 'es', 'ca', 'de', 'fr');
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: -1e9, max: 1e9 }), languages, async (cents, language) => {
        const typed = (cents / 100).toLocaleString(language, { minimumFractionDigits: 2 });
        const key = (value: number) => ({ correct: (value / 100).toFixed(2), tolerance: '0' });
        expect(await accepts(key(cents), typed, { language })).toBe(true);
        expect(await accepts(key(cents + 1), typed, { language })).toBe(false);
      }),
    );
  });
});

describe('partial credit', () => {
  const blanks = (a = {}) => ({
    A: { correct: 'a', ...a },
    B: { correct: 'b' },
    C: { correct: 'c' },
  });
  const question = (items: object, partial_answer = true) =>
    ask({ type: 'FillIn', context: 'A B C', items, partial_answer });

  test('is right blanks over all blanks', async () => {
    expect((await question(blanks())).points({ A: 'a', B: 'b' })).toBe('66.67');
    expect((await question(blanks(), false)).points({ A: 'a', B: 'b' })).toBe('0.00');
  });

  test('counts only the blanks that ask for it, if any does', async () => {
    const { points } = await question(blanks({ partial_answer: true }));
    expect(points({ A: 'a', B: 'b' })).toBe('33.33');
    expect(points({ B: 'b', C: 'c' })).toBe('0.00');
    expect(points({ A: 'a', B: 'b', C: 'c' })).toBe('100.00');
  });

  test('empty blanks are no answer', async () => {
    expect((await question(blanks())).grade({ A: '', B: ' ' }).outcome).toBe('unanswered');
  });
});

describe('the places of blanks', () => {
  const drawn = (context: string, names: string[]) =>
    splitContext(context, names)
      .map((part) => part.text ?? `[${part.blank}]`)
      .join('');

  test.for([
    ['S1 S10 S100', ['S1', 'S10'], '[S1] [S10] S100'],
    ['S10', ['S1'], 'S10'],
    ['And A said', ['A'], 'And [A] said'],
    ['unS1able', ['S1'], 'un[S1]able'],
    ['f(XX,XXXX)', ['XX', 'XXXX'], 'f([XX],[XXXX])'],
    ['a (.*) b', ['(.*)'], 'a [(.*)] b'],
  ] as const)('%j with %j is %j', ([context, names, expected]) => {
    expect(drawn(context, [...names])).toBe(expected);
  });

  test('cutting a context loses none of it', () => {
    const text = (minLength: number) =>
      fc.string({ unit: fc.constantFrom('S', '1', '0', ' '), minLength });
    fc.assert(
      fc.property(text(0), fc.uniqueArray(text(1)), (context, names) => {
        expect(
          splitContext(context, names)
            .map((part) => part.text ?? part.blank)
            .join(''),
        ).toBe(context);
        const placed = splitContext(context, names).map((part) => part.blank);
        expect(unplacedIn(context, names)).toEqual(names.filter((name) => !placed.includes(name)));
      }),
    );
  });
});
