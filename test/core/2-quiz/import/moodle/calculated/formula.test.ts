import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, inject, test } from 'vitest';
import { withDefinitions } from '#quiz/import/moodle/calculated/definitions.ts';
import { translate } from '#quiz/import/moodle/calculated/formula.ts';
import { PHP } from '../../../../../support/programs.ts';

const VALUES = { a: 7, b: -2.5, c: 0.285, d: -12 };
const pythonOf = (formula) =>
  translate(formula, (name) => (Object.hasOwn(VALUES, name) ? name : undefined));

/** Null where there is no finite result. */
function inPython(formulas) {
  const program = `import json
${Object.entries(VALUES)
  .map(([name, value]) => `${name} = ${value}`)
  .join('\n')}
def result(work):
    try:
        value = float(work())
        return value if math.isfinite(value) else None
    except (ArithmeticError, ValueError):
        return None
print(json.dumps([${formulas.map((formula) => `result(lambda: ${pythonOf(formula)})`).join(',\n')}]))`;
  return JSON.parse(
    execFileSync(inject('python'), ['-'], { input: withDefinitions(program), encoding: 'utf8' }),
  );
}

function inPhp(formulas) {
  const filled = formulas.map((formula) =>
    formula.replace(/\{(\w)\}/g, (_, name) => `(${VALUES[name]})`),
  );
  const program = `error_reporting(0);
echo json_encode(array_map(function ($formula) {
  try { $value = (float) eval("return $formula;"); } catch (Error) { return null; }
  return is_finite($value) ? $value : null;
}, json_decode(file_get_contents('php://stdin'))));`;
  return JSON.parse(
    execFileSync(PHP, ['-r', program], { input: JSON.stringify(filled), encoding: 'utf8' }),
  );
}

test('a formula means what it does in PHP', () => {
  const cases = [
    ['{a}^2', 5],
    ['{d} % 5', -2],
    ['7.9 % -2.9', 1],
    ['round({b})', -3],
    ['round({c}, 2)', 0.29],
    ['ROUND(1250, -2)', 1300],
    ['floor(log(1000, 10))', 3],
    ['-2 ** 2 + 2 ** -1', -3.5],
    ['{b} ** 2', 6.25],
    ['3 > 2 == 5', 1],
    ['6 & 3 == 3', 0],
    ['!0 * 5', 5],
    ['(2 && 3) + (0 ?: 4)', 5],
    ['decbin(5) + bindec(110) + octdec(17) + decoct(8)', 132],
    ['abs(pow({d}, 0.5))', null],
    ['9 ** 9 ** 9 ** 9', null],
  ];
  expect(inPython(cases.map(([formula]) => formula))).toEqual(cases.map(([, value]) => value));
});

test.skipIf(!PHP)('random formulas give what PHP gives', () => {
  const words = (list) => fc.constantFrom(...list.split(' '));
  const { formula } = fc.letrec((tie) => {
    const [any, joined] = [
      tie('formula'),
      (...parts) => fc.tuple(...parts).map((each) => each.join(' ')),
    ];
    const call = (names, ...operands) =>
      fc.tuple(words(names), ...operands).map(([name, ...rest]) => `${name}(${rest.join(', ')})`);
    return {
      formula: fc.oneof(
        { maxDepth: 3 },
        words('{a} {b} {c} {d} 0 1 2 3 10 .5 2. 1.5e1 pi()'),
        joined(any, words('+ - * / % **'), any),
        joined(any, words('+ - * / < <= > >= == != <> && || ^ & |'), any),
        joined(words('- + !'), any),
        any.map((inner) => `(${inner})`),
        fc
          .tuple(any, any, any)
          .map(([test, then, otherwise]) => `(${test} ? ${then} : ${otherwise})`),
        call(
          'abs ceil floor round sqrt exp expm1 log log10 log1p deg2rad rad2deg is_nan is_finite is_infinite',
          any,
        ),
        call('sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh', any),
        call('min max pow fmod atan2 log', any, any),
        call('round', any, words('-1 1 2')),
      ),
    };
  });
  const formulas = fc.sample(formula, 3000).filter((each) => {
    try {
      return pythonOf(each);
    } catch (error) {
      expect(error.message).toContain('mixes truth values');
      return false;
    }
  });
  const [ours, theirs] = [inPython(formulas), inPhp(formulas)];
  // PHP may get past a NaN or an infinity where Python stops, and such a question is skipped.
  const both = formulas
    .map((each, at) => [each, ours[at], theirs[at]])
    .filter(([, a, b]) => a !== null && b !== null);
  expect(both.filter(([, a, b]) => Math.abs(a - b) > 1e-9 * Math.max(1, Math.abs(b)))).toEqual([]);
  expect(both.length).toBeGreaterThan(0.9 * theirs.filter((value) => value !== null).length);
  expect(both.length).toBeGreaterThan(1500);
});

test.each([
  ['print(1)', "print() is not one of Moodle's"],
  ['constructor(1)', 'is not one of'],
  ['a', '"a" is not expected'],
  ['{e}', '{e} has no values'],
  ['1; 2', '";" is not expected'],
  ['"1"', 'is not expected'],
  ['{a}.real', 'is not expected'],
  ['2 {a}', 'is not expected'],
  ['1 << 2', '"<<" is not expected'],
  ['1 ? 2 : 3 ? 4 : 5', '"?" is not expected'],
  ['010', 'octal'],
  ['sin(1, 2)', 'wrong number'],
  ['(1', 'ends too soon'],
  ['('.repeat(100), 'nested more than 30'],
  ['1+'.repeat(1001), 'longer than 2000'],
])('formula %# is refused with its cause', (formula, cause) => {
  expect(() => pythonOf(formula)).toThrow(cause);
});
