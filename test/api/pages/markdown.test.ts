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
  ['P\\·T ·a\\·b· ·c\\\\·', ['a\\cdot b', 'c\\\\']],
  ['`·a·` and\n\n```\n·b·\n```', []],
  ['One · dot and `another ·`', []],
  ['**·x·** [·y·](https://example.org)', ['x', 'y']],
] as const)('the maths of %j is %j', ([text, expected]) => {
  expect(formulas(text)).toEqual(expected);
});

test.for([
  [
    'H<sub>2</sub>O, x<SUP>*n*<sup>2</sup></SUP>',
    'H<sub>2</sub>O, x<sup><em>n</em><sup>2</sup></sup>',
  ],
  ['<sub>a <sup id="x">b</sup>', '&lt;sub&gt;a &lt;sup id=&quot;x&quot;&gt;b&lt;/sup&gt;'],
  [
    '`<sub>a</sub>` \\<sub>a</sub>',
    '<code>&lt;sub&gt;a&lt;/sub&gt;</code> &lt;sub&gt;a&lt;/sub&gt;',
  ],
  ['*a<sub>b*</sub><b>', '*a<sub>b*</sub>&lt;b&gt;'],
  ['P\\·T and V\\·n cost \\$a', 'P·T and V·n cost $a'],
])('%j is shown as %j', ([text, html]) => {
  expect(renderShortMarkdown(text)).toBe(html);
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
      '<sub>',
      '<sub onclick=f()>',
      '</sub>',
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
