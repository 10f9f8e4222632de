import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { parseCloze } from '#quiz/import/moodle/cloze-syntax.ts';
import { imported } from '../../../../support/importing.ts';
import { bankOf, question, text } from './xml-samples.ts';

const SHARES = [
  ['{:SA:=Rome~%50%Roma#Italian}', ['roma'], 0.5],
  ['{1:SAC:=Rome}', ['rome'], 0],
  ['{1:SA:=l&#39;eau~=a &lt; b}', ["l'eau"], 1],
  ['{1:SA:=<span>a<b</span>}', ['a<b'], 1],
  ['{1:MW:=C\\#~=\\}}', ['C#'], 1],
  ['{1:NM:~%100%-6,5:-0,5~%25,5%*}', ['-7'], 1],
  ['{1:NM:~%100%-6,5:-0,5~%25,5%*}', ['7'], 0.255],
  ['{3:NM:=1} {1:NM:=2}', ['1', '5'], 0.75],
  ['{1:NM:=1}{1:NM:=2}0', ['1', '2'], 1],
  ['{1:MC:=a~%-100%b} {2:SA:=c}', ['b', 'c'], 0.3333],
  ['{1:MCV:=a~%-50%b}', ['b'], -0.5],
  ['{1:MC:<~==~>}', ['='], 1],
  ['{1:MCH:=10<sup>2</sup>~102}', ['10²'], 1],
  ['{1:MCVS:=\\(\\frac{1\\}{2\\}\\)~1}', ['·\\frac{1}{2}·'], 1],
  ['{1:MR:=a~=b~c~d}', ['a\nb\nc'], 0.5],
  ['{1:MRHS:=a~=b~c#No}', ['a\nb\nc'], 0.5],
  ['{1:MULTIRESPONSE:%30%a~%10%b~c~%-50%d}', ['a\nc'], 0.75],
  ['{1:MULTIRESPONSE:%30%a~%10%b~c~%-50%d} {1:SA:=e}', ['b\nd', 'e'], 0.5],
] as const;

const choices = (tag) =>
  ['red 1', 'runs 2', 'blue 1', 'sits 2']
    .map((each) => each.split(' '))
    .map(([word, group]) => text(tag, word, `<group>${group}</group>`));

let quiz: Awaited<ReturnType<typeof imported>>;

beforeAll(async () => {
  const bank = await bankOf(
    ...[...new Set(SHARES.map(([source]) => source))].map((source, index) =>
      question('cloze', `q${index}`, `<p>${source}</p>`),
    ),
    question('gapselect', 'select', 'The [[3]] fox [[2]].', ...choices('selectoption')),
    question('ddwtos', 'drag', 'The [[3]] fox [[2]].', ...choices('dragbox')),
  );
  quiz = await imported(bank);
});

test.for(SHARES)('%s answered %j earns %d', ([source, typed, share]) => {
  const index = [...new Set(SHARES.map(([each]) => each))].indexOf(source);
  const given = Object.fromEntries(typed.map((each, at) => [`GAP${at + 1}`, each]));
  expect(quiz.question(`q${index}`).share(given)).toBe(share);
});

test.for(['select', 'drag'])('a missing word to %s offers its own group', (name) => {
  const { view, share } = quiz.question(name);
  expect(view.blanks[0].options.toSorted()).toEqual(['blue', 'red']);
  expect(share({ GAP1: 'blue', GAP2: 'sits' })).toBe(0.5);
});

async function cloze(source: string) {
  const { entries, skipped } = await bankOf(
    question('cloze', 'a', source, '<defaultgrade>9</defaultgrade>'),
  );
  return { ...entries[0], ...skipped[0] };
}

test('the score is the sum of the weights, and feedback is a hint', async () => {
  const { score, content } = await cloze('\\(\\frac{a}{b}\\) {2:SA:=x#<b>Yes</b>} {3:SA:=y}');
  expect(score).toBe(5);
  expect(content.context).toBe('·\\frac{a}{b}· GAP1 GAP2');
  expect(content.items.GAP1.correct).toEqual([{ answer: 'x', hint: '**Yes**' }]);
});

test.for([
  ['{1:MC:a~ =b}', 'b'],
  ['{1:mc:a~=b}', 'b'],
  ['{1:MC:a~=\\(\\sqrt{2}\\)}', '·\\sqrt{2}·'],
  ['{1:SA:=\\~b}', '~b'],
])('%s, which Moodle misreads, has the key %s and a note', async ([source, key]) => {
  const { content, notes } = await cloze(source);
  expect([content.context, content.items.GAP1.correct]).toEqual(['GAP1', key]);
  expect([...notes]).toEqual([expect.stringContaining('misread')]);
});

test('a gap is taken out of a formula, and away from a digit', async () => {
  const { content } = await cloze('\\(x = {1:NM:=2} + y\\), {1:NM:=1}<span>0</span>');
  expect(content.context).toBe('·x =· GAP1 ·+ y·, GAP2 0');
});

test('options with images are listed, and chosen by number', async () => {
  const image = `<img src="data:image/gif;base64,${btoa('GIF89a')}">`;
  const { content } = await cloze(`Which? {1:MCV:none~=${image}}`);
  expect(content.context).toBe('Which?\n\n(1) none\n\n(2) ![](FIG_DIR/images/image.gif)\n\nGAP1');
  expect(content.items.GAP1).toEqual({ options: ['(1)', '(2)'], correct: '(2)' });
});

test.for([
  ['No gap here', 'no gap'],
  ['{1:SA:=a {1:SA:=b}', 'number 1 has no closing brace'],
  ['{1:SA:=a} {1:REGEXP:=b+}', 'unknown type "REGEXP"'],
  ['{1:SA:=a} <p hidden>{1:SA:=b}</p>', 'number 2 stands in text that is not shown'],
  ['{1:MC:a~b}', 'No answer is marked as right'],
])('%s is skipped', async ([source, reason]) => {
  expect((await cloze(source)).reason).toContain(reason);
});

test('any answers that are written with their escapes are read back', () => {
  const word = fc.string({ unit: fc.constantFrom(...'ab{}#~:% '), minLength: 1 });
  const alternative = fc.record({
    text: word.map((each) => `x${each}x`),
    feedback: word.map((each) => each.trim()),
    percent: fc.integer({ min: -100, max: 100 }),
  });
  const escaped = (part) => part.replace(/[}#~]/g, '\\$&');
  fc.assert(
    fc.property(fc.array(alternative, { minLength: 1 }), (written) => {
      const body = written.map((a) => `%${a.percent}%${escaped(a.text)}#${escaped(a.feedback)}`);
      const { texts, gaps } = parseCloze(`before {1:MC:${body.join('~')}} {after}`);
      expect(texts).toEqual(['before ', ' {after}']);
      expect(gaps[0].alternatives).toMatchObject(
        written.map(({ text, feedback, percent }) => ({ text, feedback, fraction: percent / 100 })),
      );
    }),
  );
});
