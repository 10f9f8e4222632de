import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bankOf, choicesOf } from './sitting.ts';

const raw = String.raw;
const only = async (text) => {
  const { entries, skipped } = await bankOf(text);
  expect([entries.length, skipped]).toEqual([1, []]);
  return entries[0];
};

test.each([
  ['Q{~a=b~c}', ['a', '=b', 'c']],
  ['Q{a ~b =c}', ['a', 'b', '=c']],
  ['Q{~ a = b ~ c}', ['a', '=b', 'c']],
  ['Q{\n~a =b\n~c ~d\n}', ['a', '=b', 'c', 'd']],
  [raw`Q{=1 \= 1 ~\{\#\~\:\}}`, ['=1 = 1', '{#~:}']],
  [
    'Q{\n// a comment\n=[html]<b>a</b>\n~[markdown]*b*\n~[plain]<i>c</i>}',
    ['=**a**', '*b*', '<i>c</i>'],
  ],
  ['Q{=%run ~50% off}', ['=%run', '50% off']],
])('%j is read as Moodle reads it, with no note', async (text, choices) => {
  const question = await only(text);
  expect([choicesOf(question), [...question.notes]]).toEqual([choices, []]);
});

test.each([
  ['Q{\n=x = 1\n~x=2 # as 1 + 1 = 2\n}', ['=x = 1', 'x=2'], 'without a backslash'],
  ['Q{=2 + 2 = 4 ~2 + 2 = 5}', ['=2 + 2 = 4', '2 + 2 = 5'], 'without a backslash'],
  [raw`Q{=\(x =1\)~\(x=2\)}`, ['=·x =1·', '·x=2·'], 'without a backslash'],
  ['Q{=C# ~C ~#include}', ['=C#', 'C', '#include'], 'without a backslash'],
  ['Q{=it&#39;s ~its}', ["=it's", 'its'], 'without a backslash'],
  [raw`Is \(\frac{1}{2}\) in {0, 1}? {=no ~\(x^{T}\)}`, ['=no', '·x^{T}·'], 'Braces'],
  ['Q{\n=}\n~{\n~{{ }}\n}', ['=}', '{', '{{ }}'], 'Braces'],
  [raw`Q{=\(a \neq b\) ~\(\nu\)}`, [raw`=·a \neq b·`, raw`·\nu·`], 'LaTeX'],
  ['Q{=<title> ~List<T> ~<br>}', ['=<title>', 'List<T>', '<br>'], 'tag'],
  ['Q{=<b>x</b> ~<strong>x</strong>}', ['=<b>x</b>', '<strong>x</strong>'], 'tag'],
  ['Q{=%100%a ~b}', ['=a', 'b'], 'percentage'],
  ['Q {true}', ['=True', 'False'], 'true or false'],
  ['Q {\n=a\n\n~b\n\n}', ['=a', 'b'], 'blank line'],
  ['Q\n\n{=a ~b}', ['=a', 'b'], 'blank line'],
  ['::N:: Read.\n\nThen say. {=a ~b}', ['=a', 'b'], 'blank line'],
  ['Q{~a) red =b) blue}', ['a) red', '=b) blue'], 'not shuffled'],
])('%j is read as its author meant it, with a note', async (text, choices, note) => {
  const question = await only(text);
  expect([choicesOf(question), [...question.notes]]).toEqual([
    choices,
    [expect.stringContaining(note)],
  ]);
});

test('a listing keeps its blank lines, comments and braces', async () => {
  const code = 'if (a) {\n  // why\n\n  b = {};\n}';
  const { content } = await only(`[html]What is b?<pre>\n${code}\n</pre>\n{}`);
  expect(content).toEqual({ type: 'OpenQuestion', text: `What is b?\n\n\`\`\`\n${code}\n\`\`\`` });
});

test.each([
  '::A:: One {T}\n::B:: Two {=a ~b}\n::C:: Three {}',
  'One {T}\nTwo {\n=a\n~b\n}\nThree. {}',
  'One {T}\r\rTwo {=a ~b}\r \t\rThree {}',
])('%j is three questions', async (text) => {
  const { entries } = await bankOf(text);
  expect(entries.map(({ content }) => content.text.replace('.', ''))).toEqual([
    'One',
    'Two',
    'Three',
  ]);
});

test('a formula ends before a gap, and goes on after it', async () => {
  const { content } = await only(raw`So \(2 + {#2} = 4\), and`);
  expect(content.context).toBe('So ·2 +· GAP1 ·= 4·, and');
});

test('a paragraph as a key gets a note', async () => {
  const { notes } = await only(`Why? {=${'Because. '.repeat(12)}}`);
  expect([...notes]).toEqual([expect.stringContaining('word for word')]);
});

test('a question without a name is called by its start, and never by its answer', async () => {
  expect((await only('[html]<p>Oslo is in {=Norway}.</p>')).name).toBe('Oslo is in');
});

test.each([
  ['Q {=a ~b', 'not a pair'],
  ['Q\n=a\n~b\n}', 'not a pair'],
  ['Q {=a ~b\nR {=c ~d}', 'not a pair'],
  ['Q {~a ~b}', 'No answer is marked'],
  ['Q {~a}', 'only one choice'],
  ['Q {#many}', 'not a number'],
  ['Q {=a -> b =c -> d =e}', '"->"'],
  [`Q {=a ${'~b '.repeat(1000)}}`, 'more than 1000 answers'],
  [`Q ${'{=a} '.repeat(101)}`, 'more than 100 gaps'],
  ['x'.repeat(2_000_001), 'longer than'],
])('bad question %# is skipped with its reason, and the next is read', async (text, reason) => {
  const { entries, skipped } = await bankOf(`${text}\n\nNext {T}`);
  expect(skipped.map((each) => each.reason)).toEqual([expect.stringContaining(reason)]);
  expect(entries.map(({ name }) => name)).toEqual(['Next']);
});

test('a file of too many lines is refused', async () => {
  await expect(bankOf('\n'.repeat(1_000_001))).rejects.toThrow('more than 1000000 lines');
});

test('any key that is escaped as Moodle exports it comes back whole', async () => {
  const key = fc
    .string({ unit: fc.constantFrom(...'an \\:#={}~%/'), minLength: 1 })
    .map((text) => `k${text}k`);
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(key, { minLength: 2, maxLength: 4 }), async (keys) => {
      const lines = keys.map((text) => `\t=%100%${text.replace(/[\\:#={}~]/g, '\\$&')}#\n`);
      const { content, notes } = await only(`::N::Q{\n${lines.join('')}}\n`);
      expect([content.items.ANSWER.correct, notes.size]).toEqual([keys, 0]);
    }),
  );
});
