import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { accepts } from './reading.ts';

/** Each row is a key, an answer that is right, and one that is wrong. */
const KINDS = {
  algebra: [
    ['3y + 12', '3(y+4)', '3y+4'],
    ['(p**2 - 9)/(p - 3)', 'p+3', 'P+3'],
    ['(u-2)^4000', '(2-u)^4000', '(2-u)^4001'],
    ['2^3000', '8^1000', '8^1000+1'],
    ['200!', '200*199!', '199!'],
    ['2^(t+3)', '8*2^t', '6*2^t'],
    ['sin(3t)', '3sin t-4sin^3 t', '3sin t'],
    ['log(x)/log(10)', 'log10(x)', 'log x'],
    ['1/2', 'sin 30°', 'sin 30'],
    ['oo', '∞', '-∞'],
  ],
  'near misses': [
    ['2/3', '4/6', '0.6666666666666666667'],
    ['sqrt(3)', '3/√3', '1.7320508076'],
    ['pi*r**2', 'r²π', '3.14159265358979323846r²'],
    ['6.6e-34*sin(2x)', '13.2e-34 sin x cos x', '0'],
    ['10^9 + sqrt(4x)', '2√x+1e9', '2√x+1e9+0.001'],
  ],
  "a script's floats": [
    ['0.666666666666667*x', '2x/3', '0.6667x'],
    ['0.30000000000000004*x', '0.3x', '0.3000001x'],
    ['1.4142135623731*x', 'x√2', '1.41421x'],
  ],
  domains: [
    ['sqrt(t^2)', '|t|', 't'],
    ['sqrt(g/L)', '√g/√L', '√L/√g'],
    ['log(x)', 'ln|x|', 'ln(-x)'],
    ['log(Abs(x))', 'ln(x^2)/2', 'ln x'],
    ['|x-7000|', 'sqrt((7000-x)^2)', '7000-x'],
    ['|ab|', '|a||b|', 'ab'],
    ['-3', '(-27)^(1/3)', '27^(1/3)'],
    ['cbrt(x)', 'x^(1/3)', '|x|^(1/3)'],
    ['pi/2', 'asin(sin(x)^2+cos(x)^2)', 'acos(1)'],
  ],
  'narrow and distant domains': [
    ['sqrt(4x-4e12)', '2sqrt(x-1e12)', 'sqrt(x-1e12)'],
    ['sqrt(1e-18-x^2)', 'sqrt(1e-9-x)sqrt(1e-9+x)', '1e-9-x'],
    ['exp(-2e9t)', 'exp(-1e9t)^2', 'exp(-1e9t)'],
    ['sin(6e15t)', '2sin(3e15t)cos(3e15t)', 'sin(3e15t)'],
    ['asin(x-5000)', 'pi/2-acos(x-5000)', 'x-5000'],
    ['ln((x+300.01)(-300-x))', 'ln(x+300.01)+ln(-300-x)', 'ln(x+300.01)'],
    ['asin(x-70)+acos(y+900)', 'pi-acos(x-70)-asin(y+900)', 'asin(x-70)'],
    ['sqrt(1-(x-40)^2-(y-90)^2)', 'sqrt(4-4(x-40)^2-4(y-90)^2)/2', '1'],
  ],
  cancellation: [
    ['0', 'sin²x+cos²x-1', '1e-20 sin x'],
    ['cosh(x)^2-sinh(x)^2', '1', '1.000001'],
    ['1/(sqrt(1000001)+1000)', 'sqrt(1000001)-1000', '0.0005'],
    ['sqrt(exp(-(x-900)^2))', 'exp(-(900-x)^2/2)', '0'],
    ['x*ln(1)+0.0', '0', '1e-20x'],
  ],
  'whole numbers': [
    ['(n+1)!/n!', 'n+1', 'n'],
    ['cos(pi*n)', '(-1)^n', '1'],
    ['(-1)^k x^(2k)/(2k)!', '(-x^2)^k/(2k)!', 'x^(2k)/(2k)!'],
    ['floor(x)+1', 'floor(x+1)', 'x+1'],
  ],
  'complex numbers': [
    ['2*I', '(1+i)^2', '-2i'],
    ['exp(I*x)', 'cos x+i sin x', 'cos x-i sin x'],
    ['coth(I*x**2)', '-i cot(x^2)', 'i cot(x^2)'],
    ['3e-20*I', 'sqrt(-9e-40)', '2e-20i'],
    ['3*I', 'sqrt(-9)', '3'],
    ['5', '|3+4i|', '7'],
    ['sqrt(-4-4x^2)', '2sqrt(-1-x^2)', '2sqrt(1+x^2)'],
  ],
  'letters with two meanings': [
    ['E*x', 'xe', '2.718x'],
    ['2*E*x + exp(2)', 'e(2x+e)', '2x+e^2'],
    ['e*E/m', 'Ee/m', 'e^2/m'],
    ['I**2*R', 'RI²', 'R/I²'],
    ['sqrt(2*I/m)', '√2√I/√m', 'sqrt(I/m)'],
    ['mass*speed**2/2', '1/2 speed*speed*mass', 'mass*speed/2'],
    ['a*b*e*d', 'abed', 'abd'],
  ],
};

describe.each(Object.entries(KINDS))('%s', (_, rows) => {
  test.each(rows)('the key %s takes %s, and not %s', (key, right, wrong) => {
    expect([accepts(right, key), accepts(wrong, key)]).toEqual([true, false]);
  });
});

test.each([
  ['1/0', '2/0'],
  ['0/0', 'x'],
  ['tan(pi/2)', 'sqrt(2)'],
  ['1e40(sin²x+cos²x-1)', 'exp(x)'],
  ['1+0sqrt(x-99)', 'tanh(x)'],
  ['x+0asin(1e12x)', 'sin(x)'],
])('%s gains nothing against %s by having no clear value', (typed, key) => {
  expect(accepts(typed, key)).toBe(false);
});

describe('random expressions', () => {
  // Each has a value everywhere, so an identity holds at every point.
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('x', 'y', 'z', 'pi', '2', '7', '0.25'),
      fc
        .tuple(tie('formula'), fc.constantFrom('+', '-', '*'), tie('formula'))
        .map((parts) => `(${parts.join('')})`),
      fc
        .tuple(fc.constantFrom('sin', 'cos', 'atan', 'abs', 'asinh'), tie('formula'))
        .map(([name, operand]) => `${name}(${operand})`),
      tie('formula').map((operand) => `sqrt(1+${operand}^2)`),
    ),
  }));
  const identity = fc
    .tuple(formula, formula)
    .chain(([a, b]) =>
      fc.constantFrom(
        [`(${a}+${b})^2`, `${a}^2+2*${a}*${b}+${b}^2`],
        [`${a}/(1+${b}^2)+1`, `(${b}^2+${a}+1)/(${b}^2+1)`],
        [`sin(${a}+${b})`, `sin(${a})cos(${b})+cos(${a})sin(${b})`],
        [`exp(${a})exp(sin(${b}))`, `e^(sin(${b})+${a})`],
        [`ln((1+${a}^2)(2+${b}^2))`, `ln(1+${a}^2)+ln(2+${b}^2)`],
        [`sqrt(${a}^2*${b}^2)`, `abs(${a})abs(${b})`],
      ),
    );

  test('equal their rearranged forms, whichever is the key', () => {
    fc.assert(fc.property(identity, ([one, other]) => accepts(one, other) && accepts(other, one)));
  });

  test('differ from their perturbed forms', () => {
    const change = fc.constantFrom('+1/1000', '+x/50', '-sin(w)');
    fc.assert(fc.property(identity, change, ([one, other], by) => !accepts(other + by, one)));
  });
});
