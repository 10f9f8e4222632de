import fc from 'fast-check';
import { DomUtils, parseDocument } from 'htmlparser2';
import { expect, test } from 'vitest';
import { Figures } from '#quiz/import/figures.ts';
import { escapeHtml } from '#quiz/import/text/escape.ts';
import { Prose } from '#quiz/import/text/prose.ts';
import { renderMarkdown } from '../../../../src/api/pages/markdown.ts';

const PNG = Buffer.from('\x89PNG picture', 'latin1');

function newProse() {
  const notes: string[] = [];
  const figures = new Figures();
  return { notes, figures, prose: new Prose(figures, (note) => notes.push(note)) };
}

test.for([
  ['<p>One <b>bold </b>word</p><p><em>Note:</em>more</p>', 'One **bold** word\n\n*Note*:more'],
  ['a<br>b<br><br>c<br>', 'a\\\nb\n\nc'],
  ['<p>&nbsp;</p><p>H<sub>2</sub>O, 10<sup>-3</sup></p>', 'H<sub>2</sub>O, 10<sup>-3</sup>'],
  [
    '<p>1. snake_case costs $5, or $a; P·T; 2*3</p>',
    '1\\. snake_case costs $5, or \\$a; P\\·T; 2\\*3',
  ],
  ['&lt;script&gt;alert(1)&lt;/script&gt;', '<script>alert(1)</script>'],
  ['<p>\\(a &lt; b_1 * c\\) and $$x·y$$</p>', '·a < b_1 * c· and ·x\\cdot y·'],
  ['Solve \\[x^2<br>= 4\\] now', 'Solve\n\n·\\displaystyle x^2 = 4·\n\nnow'],
  ['<img class="equation_image" src="/k" data-equation-content="k_1">', '·k_1·'],
  ['$$x = 1 \\label{one}$$', '·x = 1·'],
  ['<p dir="ltr"><span style="color: red">a_b</span><br></p>', 'a_b'],
  ['<math><msup><mi>x</mi><mn>2</mn></msup></math>', '·x^{2}·'],
  ['<code>\\(a_b\\) $x</code>', '`\\(a_b\\) $x`'],
  ['<pre>if a &lt; b:<br>    go()</pre>', '```\nif a < b:\n    go()\n```'],
  ['<ol type="a"><li>One</li><li>Two</li></ol>', 'a) One\n\nb) Two'],
  [
    '<a href="javascript:go()">here</a> <a href="https://a.example/x">there</a>',
    'here [there](https://a.example/x)',
  ],
  [
    '<table><tr><th>a</th><th></th><th>c</th></tr><tr><td rowspan="2">1</td><td colspan="2">\\(|x|\\)</td></tr><tr><td>2</td><td>3|4</td></tr></table>',
    '| a |  | c |\n| --- | --- | --- |\n| 1 | ·\\|x\\|· |  |\n|  | 2 | 3\\|4 |',
  ],
])('%s', async ([html, markdown]) => {
  const { prose, notes } = newProse();
  expect(await prose.html(html)).toBe(markdown);
  expect(notes).toEqual([]);
});

test.for([
  ['Q<script>fetch("x")</script>', 'Q', 'A script'],
  ['Q<span style="display: none">the key</span>', 'Q', 'Hidden text'],
  [
    '<iframe src="https://video.example/1"></iframe>',
    '[video.example](https://video.example/1)',
    'has become a link',
  ],
  [
    '<img src="https://pics.example/a.png" alt="A map">',
    '[A map](https://pics.example/a.png)',
    'on another site',
  ],
  ['Q<img src="lost.png">', 'Q', 'not in the file'],
  ['the <u>cat</u>', 'the **cat**', 'Underlined'],
  ['\\(\\frac{1\\)', '·\\frac{1·', 'cannot be typeset'],
])('what changes is named: %s', async ([html, markdown, words]) => {
  const { prose, notes } = newProse();
  expect(await prose.html(html)).toBe(markdown);
  expect(notes).toEqual([expect.stringContaining(words)]);
});

test('images become files: equal ones share one, and a name never means two', async () => {
  const { prose, figures } = newProse();
  const other = Buffer.concat([PNG, PNG]);
  const html = `<img src="@@/My%20Map.png" alt="Map"><img src="data:image/png;base64,${PNG.toString('base64')}">`;
  expect(await prose.html(html, () => PNG)).toBe(
    '![Map](FIG_DIR/images/my-map.png)![](FIG_DIR/images/my-map.png)',
  );
  expect(await prose.html('<img src="My Map.gif">', () => other)).toBe(
    '![](FIG_DIR/images/my-map-2.png)',
  );
  expect([...figures.files.values()]).toEqual([PNG, other]);
});

test('any text is shown as it was, and makes no markup', async () => {
  const signs = fc.string({
    unit: fc.constantFrom(...'al1 *_`~#>-+=.)[](!<>&;:$·|\\/', 'sub', 'amp'),
    maxLength: 12,
  });
  await fc.assert(
    fc.asyncProperty(signs, fc.boolean(), async (text, isWrapped) => {
      fc.pre(!/\$\$|\\[([]/.test(text));
      const source = isWrapped ? `<div>${escapeHtml(text)}</div>` : escapeHtml(text);
      const html = renderMarkdown(await newProse().prose.html(source));
      expect(html.replace(/<\/?p>/g, '')).not.toContain('<');
      expect(DomUtils.textContent(parseDocument(html)).trim()).toBe(
        text.replace(/ +/g, ' ').trim(),
      );
    }),
    { numRuns: 1500 },
  );
});

test('a row of a matrix that has lost one of its backslashes still ends, with a note', async () => {
  const { prose, notes } = newProse();
  expect(await prose.html('$$\\begin{matrix} 1 \\\n 2 \\\\\n 3\\ m \\end{matrix}$$')).toBe(
    '·\\begin{matrix} 1 \\\\ 2 \\\\ 3\\ m \\end{matrix}·',
  );
  expect(notes).toHaveLength(1);
});

test('a paragraph that is hidden whole stays hidden', async () => {
  expect(await newProse().prose.html('<p style="display: none">The key is 4</p>')).toBe('');
});
