import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { referencesIn } from '#quiz/scripts/references.ts';
import { soleVariable, substitute, substitutePlain } from '#quiz/scripts/variables.ts';
import { PythonPool } from '../../../../src/workers/python/pool.ts';
import { scientificPython } from '../../../support/programs.ts';
import { python } from '../../../support/python.ts';
import { ask } from '../../../support/variants.ts';

const STANDARD = 'from fractions import Fraction\nfrom decimal import Decimal\n';

async function variablesOf(source: string, text: string, pool = python()) {
  const names = referencesIn(text).flatMap((reference) => reference.names);
  const [outcome] = await pool.runnerFor('values')([
    { script: { file: 'q.py', source, names }, seed: 1 },
  ]);
  if (!outcome.ok) throw new Error(outcome.message);
  return outcome.variables;
}

test.for([
  ['1.1 + 2.2', '3.3'],
  ['100.1 - 100', '0.1'],
  ['1 / 3', '0.333333333333333'],
  ['1.0000000000001', '1.0000000000001'],
  ['123456789012.345', '123456789012.345'],
  ['0.9999999999999999', '1.0'],
  ['2.0**53', '9007199254740992.0'],
  ['1200.0', '1200.0'],
  ['0.00002', '0.00002'],
  ['-0.0', '0.0'],
  ['-4.2e-7', '-4.2 × 10⁻⁷'],
  ['6.022e23', '6.022 × 10²³'],
  ['float("-inf")', '-inf'],
  ['Decimal("1.2E+3")', '1200'],
  ['Decimal(10**20)', '100000000000000000000'],
  ['[1.1 + 2.2, (2e-5,), {"a": Fraction(1, 2)}]', "[3.3, (0.00002,), {'a': 1/2}]"],
  ['complex(1.1 + 2.2, -1)', '(3.3-1j)'],
])('%s shows as %s', async ([expression, shown]) => {
  expect(substitute('$x', await variablesOf(`${STANDARD}x = ${expression}`, '$x'))).toBe(shown);
});

test('any float keeps its exact text, and is shown well within the tolerance of a key', async () => {
  const floats = fc.sample(fc.double({ noNaN: true, min: -1e300, max: 1e300 }), {
    seed: 1,
    numRuns: 400,
  });
  const source = floats.map((float, at) => `x${at} = float("${float}")`).join('\n');
  const variables = await variablesOf(source, floats.map((_, at) => `$x${at}`).join(' '));
  for (const [at, float] of floats.entries()) {
    expect(Number(variables[`x${at}`].text) + 0).toBe(float + 0);
    const shown = Number(substitutePlain(`$x${at}`, variables));
    expect(Math.abs(shown - float)).toBeLessThanOrEqual(Math.abs(float) * 1e-11);
  }
});

test.for([
  ['2.675', '.2f', '2.67', '2.67'],
  ['1234.5', ',.2f', '1,234.50', '1{,}234.50'],
  ['0.000042', '.1e', '4.2e-05', '4.2 \\times 10^{-5}'],
  ['0.125', '.1%', '12.5%', '12.5\\%'],
  ['5', '+', '+5', '+5'],
  ['5', '04b', '0101', '0101'],
  ['Fraction(2, 3)', '.3f', '0.667', '0.667'],
  ['1.1 + 2.2', '', '3.3000000000000003', '3.3000000000000003'],
])('%s with the format %j is %s', async ([expression, format, prose, maths]) => {
  const text = `\${x:${format}} ·\${x:${format}}·`;
  const variables = await variablesOf(`${STANDARD}x = ${expression}`, text);
  expect(substitute(text, variables)).toBe(`${prose} ·${maths}·`);
});

test('a formatted key is the rounded number', async () => {
  const items = { X: { correct: '${x:,.2f}' } };
  const { points } = await ask({ type: 'FillIn', context: 'X', items, script: 'x = 1234.4967' });
  const marks = ['1234.5', '1234.50', '1234.49'].map((X) => points({ X }));
  expect(marks).toEqual(['100.00', '100.00', '0.00']);
});

const executable = scientificPython();

describe.skipIf(!executable)('the values of scientific packages', () => {
  const pool = new PythonPool({ executable });
  afterAll(() => pool.close());

  const CASES = [
    ['np.int64(-7)', 'exact', '-7', '-7'],
    ['np.array(7)', 'exact', '7', '7'],
    ['np.float64(1.1) + 2.2', 'float', '3.3', '3.3'],
    ['np.float32(1.1) + np.float32(2.2)', 'float', '3.3', '3.3'],
    ['np.int64(1) < 2', 'boolean', 'True', 'True'],
    ['np.str_("a")', 'other', 'a', 'a'],
    [
      'np.array([[0.1, 2], [3, 4]]) * 3',
      'other',
      '[[0.3, 6.0], [9.0, 12.0]]',
      '[[0.3, 6.0], [9.0, 12.0]]',
    ],
    ['[np.int64(1), np.str_("a")]', 'other', "[1, 'a']", "[1, 'a']"],
    ['sp.Integer(4)', 'exact', '4', '4'],
    ['sp.Rational(-6, 8)', 'exact', '-3/4', '-\\frac{3}{4}'],
    ['sp.Float(2.5)', 'float', '2.5', '2.5'],
    ['sp.pi.evalf(20)', 'float', '3.1415926535897932385', '3.1415926535897932385'],
    ['sp.pi > 3', 'boolean', 'True', 'True'],
    ['mpmath.mpf(1) / 4', 'float', '0.25', '0.25'],
    ['sp.Symbol("x")**2 + 1', 'other', 'x**2 + 1', 'x^{2} + 1'],
    ['[sp.sqrt(2)]', 'other', '[sqrt(2)]', '[\\sqrt{2}]'],
  ];
  const IMPORTS = 'import numpy as np, sympy as sp, mpmath\n';

  test('have a kind, a text and a formula', async () => {
    const source = CASES.map(([expression], at) => `x${at} = ${expression}`).join('\n');
    const variables = await variablesOf(
      IMPORTS + source,
      CASES.map((_, at) => `$x${at}`).join(),
      pool,
    );
    const found = CASES.map(([expression], at) => [
      expression,
      soleVariable(`$x${at}`, variables)?.kind,
      substitutePlain(`$x${at}`, variables),
      substitute(`·$x${at}·`, variables).slice(1, -1),
    ]);
    expect(found).toEqual(CASES);
  });

  test('take formats', async () => {
    const text = '${a:03d} ${b:.2f} ${c:.2f} ${d:.1f}';
    const source = 'a, b, c, d = np.int8(7), sp.sqrt(2), sp.Rational(1, 3), mpmath.mpf(2)';
    expect(substitute(text, await variablesOf(IMPORTS + source, text, pool))).toBe(
      '007 1.41 0.33 2.0',
    );
  });
});
