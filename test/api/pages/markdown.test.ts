import fc from 'fast-check';
import { expect, test } from 'vitest';
import { renderMarkdown, renderShortMarkdown } from '../../../src/api/pages/markdown.ts';

const formulas = (text: string) =>
  [...renderMarkdown(text).matchAll(/<annotation[^>]*>(.*?)<\/annotation>/gs)].map(
    (match) => match[1],
  );

test.for([
  ['Let ·a_1 * b_1 * c· and ·\\{x\\}· be', ['a_1 * b_1 * c', '\\{x\\}']],
  ['La col·lecció IL·LUSTRA ·x·', ['x']],
  ['`·a·` and\n\n```\n·b·\n```', []],
  ['One · dot and `another ·`', []],
  ['**·x·** [·y·](https://example.org)', ['x', 'y']],
] as const)('the maths of %j is %j', ([text, expected]) => {
  expect(formulas(text)).toEqual(expected);
});

test('faulty maths is shown as typed', () => {
  expect(renderMarkdown('·\\frac{<b>·')).toBe('<p><code>\\frac{&lt;b&gt;</code></p>\n');
});

test.for(['+', '-', '3.', '- 1', '> 5', '#', '---'])('the choice %j stays as it is', (text) => {
  expect(renderShortMarkdown(text)).toBe(text.replace('>', '&gt;'));
});

test('no text gives a script, a handler, a style or a javascript: link', () => {
  const pieces = fc.constantFrom(
    ...[
      '<script>',
      '<img src=x onerror=f()>',
      '[a](javascript:f())',
      '![a](x "b\\" onload=f()")',
      '·',
      '`',
    ],
    ...[
      '\\href{javascript:f()}{a}',
      '\\htmlStyle{color:red}{a}',
      '\\frac12',
      '\n```html\n',
      '\n\n',
      '"',
      '|-:|',
    ],
  );
  fc.assert(
    fc.property(fc.array(pieces), (all) => {
      for (const [tag] of renderMarkdown(all.join('')).matchAll(/<[^>]*>/g)) {
        expect(tag).not.toMatch(/^<script|href="javascript/);
        expect(tag.replace(/"[^"]*"/g, '""')).not.toMatch(/ on\w+=| style=/);
      }
    }),
  );
});
