import { expect, test } from 'vitest';
import { toMathml } from '#quiz/expressions/mathml.ts';
import { read } from './reading.ts';

const shown = (typed: string) => toMathml(read(typed)).replace(/<\/?(math|mrow)[^>]*>/g, '');

test.each([
  ['1/2x', '<mfrac><mn>1</mn><mn>2</mn></mfrac><mo>⋅</mo><mi>x</mi>'],
  ['h/2pi', '<mfrac><mi>h</mi><mn>2</mn><mo>⋅</mo><mi>π</mi></mfrac>'],
  ['x2', '<msub><mi>x</mi><mtext>2</mtext></msub>'],
  ['2e-1', '<mn>2</mn><mo>×</mo><msup><mn>10</mn><mn>−1</mn></msup>'],
  ['√2x', '<msqrt><mn>2</mn></msqrt><mo>⋅</mo><mi>x</mi>'],
])('%s shows its structure', (typed, markup) => expect(shown(typed)).toBe(markup));

test.each([
  ['a-(b-c)', 'a−(b−c)'],
  ['((a))+(b)', 'a+b'],
  ['a*-b', 'a⋅(−b)'],
  ['-(a+b)c', '−(a+b)⋅c'],
  ['(-x)^2', '(−x)2'],
  ['(x^2)^3', '(x2)3'],
  ['(2n)!', '(2⋅n)!'],
  ['sin 2x+1', 'sin(2⋅x)+1'],
  ['sin^2 x', '(sin(x))2'],
  ['acos x', 'arccos(x)'],
  ['exp(x)', 'ex'],
  ['log x', 'ln(x)'],
])('%s has the brackets of %s', (typed, words) => {
  expect(shown(typed).replace(/<[^>]+>/g, '')).toBe(words);
});

test('runs left to right on any page, and keeps a name as text', () => {
  expect(toMathml({ kind: 'symbol', name: '<img>' })).toMatch(
    /^<math dir="ltr"[^>]*><mi>&#60;img&#62;<\/mi><\/math>$/,
  );
});
