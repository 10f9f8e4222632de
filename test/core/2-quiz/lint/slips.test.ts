import { describe, expect, test } from 'vitest';
import { quizOf } from '../../../support/quizzes.ts';
import { lint, lintBriefly } from '../../../support/variants.ts';

const open = (text: string, script?: string) =>
  quizOf({ q: { type: 'OpenQuestion', text, script } });
const keyed = (context: string, correct: string, script?: string) =>
  quizOf({ q: { type: 'FillIn', context, items: { X: { correct } }, script } });

test.for([
  [open('$x', 'x = {1}'), 'error unusable_variable', '"set"'],
  [open('$x', 'x = [len]'), 'error unusable_variable', '"builtin_function_or_method"'],
  [open('${x:.2d}', 'x = 1.5'), 'error bad_format', "Unknown format code 'd'"],
  [open('${y:.2f}', 'x = 1.5'), 'warning unknown_variable', '${y:.2f}'],
  [open('Add $a and $b.'), 'warning missing_script', '$a'],
  [keyed('X', '$total'), 'warning missing_script', '$total'],
  [keyed('X', '\\$a'), 'warning missing_script', '\\$a'],
] as const)('a reference that fails is named %#', async ([files, kind, words]) => {
  const problems = await lint(files, 2);
  expect(problems.map(({ severity, code }) => `${severity} ${code}`)).toEqual([kind]);
  expect(problems[0].message).toContain(words);
});

test.for([
  open('It costs $5, US$ten or 5$. \\$a, `$b`, $x$ and P\\·T\n\n```\n$c\n```'),
  open('\\$a, `\\$f` and P\\·T', 'f = len'),
  keyed('`$name = 1;` sets X', '$name'),
  keyed('X', '\\$a', ''),
  { ...open('![](FIG_DIR/a.gif) ![](FIG_DIR/b.WEBP)'), 'a.gif': 'x', 'b.WEBP': 'x' },
])('what is meant gets no warning %#', async (files) => {
  expect(await lint(files, 2)).toEqual([]);
});

describe('an odd character in YAML', () => {
  const clean = 'type: Ordering\ntext: Sort\nlabel: Up\nshuffle: true\nitems:\n  - a\n  - b\n';
  const linted = (yaml: string) => lintBriefly({ ...open(''), 'q.yml': yaml }, 1);

  test.for([
    ['type: ', 'type:\u00a0', '1:6'],
    ['label: ', 'label:\u202f', '3:7'],
    ['shuffle', 'shuffle\u200b', '4:8'],
    ['shuffle', '\u200eshuffle', '4:1'],
    ['true', 'true\u200b', '4:14'],
    ['  - ', '\u00a0\u00a0- ', '6:1'],
    ['- ', '-\u00a0', '6:4'],
    ['- b', '-\u3000b', '7:4'],
    [' ', '\u00a0', '1:6'],
  ])('%j as %j is named at %s', async ([sound, odd, place]) => {
    expect(await linted(clean.replaceAll(sound, odd))).toEqual([
      `error odd_character q.yml:${place}`,
    ]);
  });

  test('is left alone inside a text', async () => {
    const french = clean
      .replace('Sort', '|\n  \u00a0Note\u00a0: 5\u00a0m')
      .replace('- a', '- Oui\u00a0:\u00a0a');
    expect(await linted(french)).toEqual([]);
  });
});
