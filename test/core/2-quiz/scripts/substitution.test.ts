import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { quizMarkdown, typeset } from '#quiz/markdown/parser.ts';
import {
  inEditionOf,
  markEdition,
  substitute,
  substitutePlain,
  type Variable,
} from '#quiz/scripts/variables.ts';

const r = String.raw;
const exact = (text: string | number): Variable => ({ text: String(text), kind: 'exact' });
const string = (text: string): Variable => ({ text, kind: 'other' });
const data = (text: string): Variable => ({ text, kind: 'other', form: 'data' });
const fill = (text: string, variables) => substitute(text, markEdition(variables));

const markdown = quizMarkdown();
markdown.renderer.rules.maths = (tokens, index) => `<m>${tokens[index].content}</m>`;
const html = (text: string) => markdown.render(text).trim().replaceAll('\u2060', '');
const line = (text: string) => html(text).replace(/^<p>(.*)<\/p>$/s, '$1');

const VALUES = {
  n: exact(-3),
  p: exact(12),
  f: exact('3/4'),
  t: { text: '4.2e-07', kind: 'float', shown: '4.2e-7' },
  e: { text: 'x + 1', kind: 'other', form: 'expression', latex: 'x + 1' },
  g: { text: '3*x**2', kind: 'other', form: 'expression', latex: '3 x^{2}' },
  s: string(r`\frac{x}{2} + 1`),
  term: string('- 3x'),
  op: string('-'),
  fn: string('sin'),
  unit: string('N·m'),
  share: string('50%'),
  list: data('[1, 2]'),
};

describe('in maths', () => {
  test.for([
    ['x^$n + x_$p^2', 'x^{-3} + x_{12}^2'],
    ['x^{$n} + ($n)^2 + |$n|^2', 'x^{-3} + (-3)^2 + |-3|^2'],
    [r`\left($n\right)^2`, r`\left(-3\right)^2`],
    [
      r`\sqrt$p \sqrt[$p]$n \frac$p$n \frac{1}$p`,
      r`\sqrt{12} \sqrt[12]{-3} \frac{12}{-3} \frac{1}{12}`,
    ],
    [r`\frac12 = $p`, r`\frac12 = 12`],
    ['$n^2, $n!, {$n}^2, $n², $p^2', '(-3)^2, (-3)!, {(-3)}^2, (-3)², 12^2'],
    [r`\frac{$n}{2}^2, $n^\circ`, r`\frac{-3}{2}^2, -3^\circ`],
    [r`3 - $n, 2 \cdot $n, -$n, 1 $op $n`, r`3 - (-3), 2 \cdot (-3), -(-3), 1 - (-3)`],
    ['y = $n x + $p, x^2 $n x', 'y = -3 x + 12, x^2 -3 x'],
    ['$f x, $f^2', r`\frac{3}{4} x, \left(\frac{3}{4}\right)^2`],
    ['$t, 1/$t', r`4.2 \times 10^{-7}, 1/\left(4.2 \times 10^{-7}\right)`],
    ['$t^2', r`\left(4.2 \times 10^{-7}\right)^2`],
    [
      '1 + $e = 1 - $e = 2$e = $e y = ($e)^2',
      '1 + x + 1 = 1 - (x + 1) = 2(x + 1) = (x + 1) y = (x + 1)^2',
    ],
    ['$g - $g, 2$g', r`3 x^{2} - 3 x^{2}, 2\left(3 x^{2}\right)`],
    ['y = $s $term, e^$s', r`y = \frac{x}{2} + 1 - 3x, e^{\frac{x}{2} + 1}`],
    ['$s^2', r`\left(\frac{x}{2} + 1\right)^2`],
    [r`\pi$fn, \$fn x, \$p, 1\\$p`, r`\pi sin, \sin x, \$p, 1\\12`],
    [
      r`$unit, $share, \text{$f of $share, $unit}`,
      r`N\cdot m, 50\%, \text{3/4 of 50\%, N\(\cdot\)m}`,
    ],
  ])('%s is %s', ([written, expected]) => {
    expect(fill(`·${written}·`, VALUES)).toBe(`·${expected}·`);
    expect(typeset(expected)).toContain('katex');
  });

  test('a formula with any integers has the value that its author meant', () => {
    const operand = fc.constantFrom('$a', '$b', '$a^2', '($b)', '2', '{$b}^2');
    const step = fc.tuple(fc.constantFrom(' + ', ' - ', r` \cdot `), operand);
    const small = fc.integer({ min: -20, max: 20 });
    // Reads a formula as a person does: a power binds first, and no two signs meet.
    const evaluate = (formula: string) => {
      let rest = formula.replace(/[·{} ]/g, '').replaceAll(r`\cdot`, '*');
      rest = rest.replace(/\(-?\d+\)\^2|\d+\^2/g, (power) => {
        return String(Number(power.slice(0, -2).replace(/[()]/g, '')) ** 2);
      });
      const terms = rest.replace(/\(-(\d+)\)/g, 'm$1').replace(/[()]/g, '');
      const factor = (text: string) => Number(text.replace('m', '-') || NaN);
      return terms
        .split(/(?=[-+])/)
        .map(
          (term) =>
            (term.startsWith('-') ? -1 : 1) *
            term
              .replace(/^[-+]/, '')
              .split('*')
              .map(factor)
              .reduce((x, y) => x * y),
        )
        .reduce((x, y) => x + y, 0);
    };
    const property = fc.property(operand, fc.array(step), small, small, (first, steps, a, b) => {
      const formula = `·${first}${steps.flat().join('')}·`;
      const meant = formula.replace(/\(?\$a\)?/g, `(${a})`).replace(/\(?\$b\)?/g, `(${b})`);
      expect(evaluate(fill(formula, { a: exact(a), b: exact(b) }))).toBe(evaluate(meant) + 0);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe('in Markdown', () => {
  test.for([
    ['$p*$n*$p and $p**$p + $n**$p', '12*-3*12 and 12**12 + -3**12'],
    ['$p*x + $n*y, 2*$p*3', '12*x + -3*y, 2*12*3'],
    ['($p+1)*($n+2)*($p)', '(12+1)*(-3+2)*(12)'],
    [
      '**$p** *$n* _${p}_ **$p**th',
      '<strong>12</strong> <em>-3</em> <em>12</em> <strong>12</strong>th',
    ],
    ['**$p*$p** **Sum: $share**x', '<strong>12*12</strong> <strong>Sum: 50%</strong>x'],
    ['是**$n**个和**$p**个', '是<strong>-3</strong>个和<strong>12</strong>个'],
    ['${list}_${list}_${list}', '[1, 2]_[1, 2]_[1, 2]'],
    ['$list($p) $g + $g', '[1, 2](12) 3*x**2 + 3*x**2'],
    ['$unit and ·x·', 'N·m and <m>x</m>'],
    [
      '**$p**th, $p**$n, **a *b* $p**x',
      '<strong>12</strong>th, 12**-3, <strong>a <em>b</em> 12</strong>x',
    ],
    ['$p*x*y*z is un*believ*able', '12*x*y*z is un<em>believ</em>able'],
    ['$op 5', '- 5'],
    ['It is\n$op\n$p. Why?', 'It is\n-\n12. Why?'],
    ['$t, $n², $p²', '4.2 × 10⁻⁷, (-3)², 12²'],
    ['`$g $t $n^2 $unit`', '<code>3*x**2 4.2e-7 -3^2 N·m</code>'],
    ['\\$p `\\$p` $$p \\\\$p \\${p}', '$p <code>$p</code> $12 \\12 ${p}'],
  ])('%j shows as %j', ([written, expected]) => {
    expect(line(fill(written, VALUES))).toBe(expected);
  });

  test('nothing is escaped without need, or in a fence', () => {
    expect(fill('$p * $n, file_$p, $list, **$p**', VALUES)).toBe(
      '12 * -3, file_12, [1, 2], **12**',
    );
    expect(fill('$op', VALUES)).toBe('-');
    expect(fill('```\n$op $p*$g*$p\n```', VALUES)).toBe('```\n- 12*3*x**2*12\n```');
  });

  test.for([
    '**bold** and _slanted_, `a*b*c`, ·x_1 * y_1·',
    '![plot](data:image/png;base64,AA+/==) [a](https://example.org/a_b_)',
    '| a | b |\n|---|---|\n| 1 | 2 |',
    '- one\n- two',
  ])('a string may hold the Markdown %j', (text) => {
    expect(fill('Look:\n\n$x', { x: string(text) })).toBe(`Look:\n\n${text}`);
  });

  test.for(['2*3*4', 'x**2 + y**2', 'kg·m·s', '2 · 3 · 4', '*', 'a`', '_x', '# 1', '1) a', 'C:\\'])(
    'the string %j shows as it is',
    (text) => {
      const shown = line(fill('$x *a* ·b· `c` $x.', { x: string(text) }));
      expect(shown).toBe(`${text} <em>a</em> <m>b</m> <code>c</code> ${text}.`);
    },
  );

  test('a backtick in a value does not end its code', () => {
    const shown = line(fill('A `$x` or `f($x, $x)` *b*', { x: string('`ls`') }));
    expect(shown).toBe('A <code>`ls`</code> or <code>f(`ls`, `ls`)</code> <em>b</em>');
  });

  test('a value stays in its cell, and a string may be whole rows', () => {
    const variables = { x: string('a|b'), row: string('| 1 | 2 |') };
    const table = html(fill('| $x | `$x` |\n|-|-|\n| ·$x· | z |\n$row', variables));
    const cells = [...table.matchAll(/<t[hd]>(.*)<\/t[hd]>/g)].map(([, cell]) => cell);
    expect(cells).toEqual(['a|b', '<code>a|b</code>', '<m>a|b</m>', 'z', '1', '2']);
  });

  test('any value that is no string shows as it is, and leaves its neighbours alone', () => {
    const signs = fc.constantFrom(...'*_`·\\[]()<>&#-+.|~ a1'.split(''), '&lt;', '<sub>', '</sub>');
    const value = fc.array(signs, { maxLength: 6 }).map((all) => `[${all.join('')}]`);
    const number = fc.integer({ min: -99, max: 99 }).map(String);
    const joint = fc.constantFrom('*', '**', '_', ' ', ' * ', '. ', ') ', '\n', '');
    const values = fc.array(fc.tuple(fc.oneof(value, number), joint), { minLength: 1 });
    const property = fc.property(values, (all) => {
      const variables = Object.fromEntries(all.map(([text], at) => [`v${at}`, data(text)]));
      const written = all.map(([, after], at) => `\${v${at}}${after}`).join('');
      const expected = markdown.utils.escapeHtml(all.flat().join(''));
      expect(line(fill(`${written}z *a*`, variables))).toBe(`${expected}z <em>a</em>`);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

test('a key is never escaped or bracketed', () => {
  expect(substitutePlain('$g*$n^2 $t \\$p', markEdition({ ...VALUES }))).toBe(
    '3*x**2*-3^2 4.2e-7 $p',
  );
});

test('the maths of an option is filled in as any other, and a product of dots is none', () => {
  const variables = markEdition({ ...VALUES });
  expect(substitutePlain('Both ·x^$n· and $f', variables)).toBe('Both ·x^{-3}· and 3/4');
  expect(substitutePlain('$p·$f·$n', variables)).toBe('12·3/4·-3');
});

test('the variables of an older attempt are put in as they are, and so are those of its regrade', () => {
  const stored = { a: exact(-3), b: { text: '2e-05', kind: 'float' } } as const;
  const fresh = markEdition({ a: exact(-3), b: { ...stored.b, shown: '0.00002' } });
  const pieces = fc.constantFrom('$a ', '${b}', '$c ', '$5', '$', '\\', '·', '^', '*', '`', '\n');
  const property = fc.property(fc.array(pieces), (all) => {
    const text = all.join('');
    const seen = text.replaceAll('$a', '-3').replaceAll('${b}', '2e-05');
    expect(substitute(text, stored)).toBe(seen);
    expect(substitutePlain(text, inEditionOf(stored, fresh))).toBe(seen);
  });
  fc.assert(property, { seed: 1 });
  expect(substitute('$b', inEditionOf(fresh, fresh))).toBe('0.00002');
});
