import { describe, expect, test } from 'vitest';
import { readExpression } from '#quiz/expressions/read.ts';
import { read } from './reading.ts';

/** The tree with every bracket written out. */
function spell(part) {
  if (part.kind === 'number') return part.digits + (part.exponent ? `e${part.exponent}` : '');
  if (part.kind === 'symbol') return part.name;
  if (part.kind === 'negation') return `(-${spell(part.operand)})`;
  if (part.kind === 'call') return `${part.name}[${spell(part.operand)}]`;
  return `(${spell(part.left)} ${part.operator} ${spell(part.right)})`;
}

const READINGS = {
  'products without a sign': [
    ['3(y+4)', '(3 * (y + 4))'],
    ['5ab', '((5 * a) * b)'],
    ['a b', '(a * b)'],
    ['(a)[b]{c}', '((a * b) * c)'],
    ['(a+1)2', '((a + 1) * 2)'],
    ['xy^2', '(x * (y ^ 2))'],
    ['x^2y', '((x ^ 2) * y)'],
  ],
  precedence: [
    ['a-b-c', '((a - b) - c)'],
    ['a/b/c', '((a / b) / c)'],
    ['-x^2', '(-(x ^ 2))'],
    ['2^3^2', '(2 ^ (3 ^ 2))'],
    ['2^-x*3', '((2 ^ (-x)) * 3)'],
    ['a*-b', '(a * (-b))'],
    ['x^1/2', '((x ^ 1) / 2)'],
    ['2n!^2', '(2 * (factorial[n] ^ 2))'],
  ],
  'what a slash divides by': [
    ['1/2x', '((1 / 2) * x)'],
    ['h/2pi', '(h / (2 * π))'],
    ['x^2/2a', '((x ^ 2) / (2 * a))'],
    ['1/(a)(b)', '(1 / (a * b))'],
    ['x/2 y', '((x / 2) * y)'],
    ['a/b*c', '((a / b) * c)'],
  ],
  functions: [
    ['sin 2x cos x', '(sin[(2 * x)] * cos[x])'],
    ['xsinx+1', '((x * sin[x]) + 1)'],
    ['sin x^2', 'sin[(x ^ 2)]'],
    ['sin(x)^2', '(sin[x] ^ 2)'],
    ['sin^2(x)', '(sin[x] ^ 2)'],
    ['cos²x', '(cos[x] ^ 2)'],
    ['tan⁻¹x', 'atan[x]'],
    ['sin 2(x+1)', 'sin[(2 * (x + 1))]'],
    ['sin x (x+1)', '(sin[x] * (x + 1))'],
    ['Sin(30°)', 'sin[(30 * (π / 180))]'],
    ['Acos(t)', '(A * cos[t])'],
    ['cosec omega t', 'csc[(ω * t)]'],
    ['√2x', '(sqrt[2] * x)'],
    ['ln|x|y', '(ln[abs[x]] * y)'],
    ['||x|-1||y|', '(abs[(abs[x] - 1)] * abs[y])'],
    ['log x', 'ln[x]'],
    ['log10(x)', '(10 log x)'],
    ['log_10 100', '(10 log 100)'],
    ['log₂8', '(2 log 8)'],
    ['log(x, 3)', '(3 log x)'],
  ],
  names: [
    ['x_1+x1+x₁+x_{1}', '(((x_1 + x_1) + x_1) + x_1)'],
    ['v_0t', '(v_0 * t)'],
    ['v_max', 'v_max'],
    ['rhog+ρg', '((ρ * g) + (ρ * g))'],
    ['Omega_alpha', 'Ω_α'],
    ['mass^2', '(mass ^ 2)'],
    ['distance', 'distance'],
    ['axe^x', '((a * x) * (e ^ x))'],
  ],
  numbers: [
    ['1e-3x', '(1e-3 * x)'],
    ['2e - 3', '((2 * e) - 3)'],
    ['.5+2.', '(.5 + 2)'],
    ['12,500.5+1 000', '(12500.5 + 1000)'],
    ['½x', '((1 / 2) * x)'],
    ['1½', '(1 + (1 / 2))'],
  ],
  "any keyboard's characters": [
    ['a×b·c÷d', '(((a * b) * c) / d)'],
    ['a−b–c—d‐f', '((((a - b) - c) - d) - f)'],
    ['٣٫٥+४२+７+𝟡', '(((3.5 + 42) + 7) + 9)'],
    ['\ufeff1\u200b2\u00a0s\u00adin\u200f（𝑥）\n', '(12 * sin[x])'],
    ['x⁻¹²', '(x ^ (-12))'],
    ['\u0445+\u00b5', '(x + μ)'],
  ],
  "SymPy's print": [
    ['-x**2/2', '((-(x ^ 2)) / 2)'],
    ['Abs(lamda)*exp(-t)', '(abs[λ] * (ℯ ^ (-t)))'],
    ['asin(x)/factorial(n)', '(asin[x] / factorial[n])'],
    ['-oo', '(-∞)'],
    ['1.0e+20*I', '(1.0e+20 * I)'],
  ],
};

describe.each(Object.entries(READINGS))('%s', (_, cases) => {
  test.each(cases)('%s is %s', (typed, meant) => expect(spell(read(typed))).toBe(meant));
});

test.each([
  ['2,5x', '(2.5 * x)'],
  ['2.5x', '(2.5 * x)'],
  ['1,250', '1.250'],
  ['1.250,5', '1250.5'],
  ['log(8; 2)', '(2 log 8)'],
])('with a decimal comma, %s is %s', (typed, meant) => {
  expect(spell(read(typed, true))).toBe(meant);
});

test.each([
  [' \u200b', 'empty', undefined],
  ['y=2x', 'unknown_character', '='],
  ['<b>', 'unknown_character', '<'],
  ['(x+1', 'unmatched_bracket', '('],
  ['[x+1)', 'unmatched_bracket', ')'],
  ['|x', 'unmatched_bracket', '|'],
  ['2+', 'incomplete', '+'],
  ['sin', 'incomplete', 'sin'],
  ['3()', 'incomplete', '('],
  ['*2', 'misplaced', '*'],
  ['2,5', 'misplaced', ','],
  ['1.2.3', 'misplaced', '.3'],
  ['1 1/2', 'misplaced', '1'],
  ['n!!', 'misplaced', '!'],
  ['sin(x, 2)', 'misplaced', ','],
])('%j is refused as %s', (typed, fault, near) => {
  expect(readExpression(typed)).toEqual({ ok: false, fault, near });
});

test('takes 1,000 characters and 40 levels, and no more', () => {
  const nest = (depth) => `${'('.repeat(depth)}x${')'.repeat(depth)}`;
  expect(readExpression('1'.repeat(1000)).ok).toBe(true);
  expect(readExpression(nest(40)).ok).toBe(true);
  for (const typed of ['1'.repeat(1001), nest(41), `${'x^'.repeat(41)}x`, `${'√'.repeat(41)}x`]) {
    expect(readExpression(typed)).toEqual({ ok: false, fault: 'too_long' });
  }
});
