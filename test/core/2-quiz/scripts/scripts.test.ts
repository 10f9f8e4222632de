import { describe, expect, test } from 'vitest';
import { choices } from '../../../support/quizzes.ts';
import { ask } from '../../../support/variants.ts';

const textOf = async (script: string, text: string, seed = 1) =>
  (await ask({ type: 'OpenQuestion', text, script }, { seed })).view.text;

describe('scripts', () => {
  test("draw the Jutge toolkit's values for a seed", async () => {
    const script = 'import random\na = random.randint(1, 10)\nb = random.randint(1, 10)';
    expect(await textOf(script, '$a $b $seed', 1_234_567)).toBe('7 4 1234567');
  });

  test('may use random and all_different unannounced, and print', async () => {
    const script =
      'print("hi")\nx = random.choice([3])\nyes = all_different(1, 2)\nno = all_different(1, 2, 1)';
    expect(await textOf(script, '$x $yes $no')).toBe('3 True False');
  });

  test('order a set in the same way in every process', async () => {
    const script = 'order = list({"a", "b", "c", "d", "e", "f", "g", "h"})';
    const first = await textOf(script, '$order');
    expect(await textOf(`${script}\n# another quiz, and so another process`, '$order')).toBe(first);
  });

  test('start each run with a fresh namespace and decimal context', async () => {
    const script = [
      'import decimal',
      'seen = "before" in globals()',
      'third = decimal.Decimal(1) / 3',
      'before = decimal.getcontext().prec = 2',
    ].join('\n');
    for (const seed of [1, 2]) {
      expect(await textOf(script, '$seen $third', seed)).toBe(`False 0.${'3'.repeat(28)}`);
    }
  });
});

describe('substitution', () => {
  test.for([
    ['2.0', '2.0'],
    ['True', 'True'],
    ['None', 'None'],
    ['[1, "a"]', "[1, 'a']"],
    ['(1, 2)', '(1, 2)'],
    ['2**70', '1180591620717411303424'],
    ['Fraction(6, 8)', '3/4'],
    ['Decimal("1.50")', '1.50'],
    ['"a: [b\\n\'$x\' $&"', "a: [b\n'$x' $&"],
  ])('writes %s as Python does', async ([expression, written]) => {
    const script = `from fractions import Fraction\nfrom decimal import Decimal\nx = ${expression}`;
    expect(await textOf(script, '<$x>')).toBe(`<${written}>`);
  });

  test('skips functions, modules, sets and private names, and leaves unknown names', async () => {
    const script = 'import math\ndef f(): pass\ns = {1}\n__p = 1\n_q = 2';
    const text = '$math $f $s $__p $nope ${nope} $constructor $5';
    expect(await textOf(script, `${text} $_q`)).toBe(`${text} 2`);
  });

  test('keeps the braces of LaTeX, and tells names apart', async () => {
    const text = '\\frac{$a}{$ab} ${a}b $a² $año $$a';
    expect(await textOf('a = 1\nab = 2\naño = 3', text)).toBe('\\frac{1}{2} 1b 1² 3 $1');
  });

  test('reaches contexts, options, placeholders and labels', async () => {
    const script = 'v = 7';
    const items = { A: { correct: 'x', placeholder: '$v' }, B: { correct: '$v', options: ['$v'] } };
    const fillIn = await ask({ type: 'FillIn', context: '$v A B', items, script });
    expect(fillIn.view).toMatchObject({
      context: '7 A B',
      blanks: [{ placeholder: '7' }, { options: ['7'] }],
    });

    const matching = await ask({
      type: 'Matching',
      labels: ['$v', 'R'],
      left: ['$v'],
      right: ['$v'],
      script,
    });
    expect(matching.view).toMatchObject({
      labels: ['7', 'R'],
      left: [{ text: '7' }],
      right: [{ text: '7' }],
    });
    expect(
      (await ask({ type: 'Ordering', label: '$v', items: ['a', 'b'], script })).view.label,
    ).toBe('7');
  });

  test("lets a boolean variable decide a choice's correctness", async () => {
    const options = [
      { text: 'odd', correct: '$odd' },
      { text: 'even', correct: '${even}' },
    ];
    const question = {
      type: 'SingleChoice',
      choices: options,
      shuffle: false,
      script: 'odd = seed % 2 == 1\neven = not odd',
    };
    expect((await ask(question, { seed: 1 })).points('1')).toBe('100.00');
    expect((await ask(question, { seed: 2 })).points('1')).toBe('0.00');
  });

  test('refuses a value that cannot be stored, or that swells the question', async () => {
    await expect(textOf('x = "a\\0b"', '$x')).rejects.toThrow(/NUL/);
    await expect(textOf('x = "a" * 60_000', '$x $x')).rejects.toThrow(
      /more than 100000 characters/,
    );
    await expect(
      ask({ type: 'SingleChoice', choices: choices('*$x'), script: '\nx = 1 / 0' }),
    ).rejects.toThrow('q.py, line 2: ZeroDivisionError: division by zero');
  });
});
