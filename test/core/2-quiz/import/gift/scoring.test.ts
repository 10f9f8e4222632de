import { beforeAll, expect, test } from 'vitest';
import { sit } from './sitting.ts';

const FILE = String.raw`// A comment
$CATEGORY: $course$/top/Physics/Easy

::Single:: Largest planet? {=Jupiter#Yes ~%50%Saturn ~%-25%Mars ~Pluto ####It is a gas giant.}

::Ticks:: Which are metals? {~%50%Iron ~%50%Tin ~%-100%Neon ~Argon}

::Lone tick:: Which are gases? {~%100%Neon ~Tin}

::Truth:: Ice sinks. {FALSE#Look at a pond.#Quite so.}

$CATEGORY: $course$/top/Maths/Easy
::Short:: Who wrote the Elements? {=Euclid =%50%Eu*}

::Number:: Pi? {#=3.14:0.005 =%50%3..4 ~#Think of a circle.}

::Sentence:: A square has {#4} sides.

::Missing:: A cube has {~four =six} faces.

::Pairs:: Match. {=2 -> even =3 -> odd =4 -> even = -> neither}

::Essay:: Prove it. {####By induction.}

::Passage:: Read on.

::Gaps:: Two is {=even ~odd} and three is {=odd}.

::Cloze:: One and one is {2:NM:=2:0}, which is {1:SA:=even~%50%ev\}n}.
`;

let result;
beforeAll(async () => {
  result = await sit(FILE);
});
const typed = (title, ...replies) =>
  replies.map((ANSWER) => result.question(title).share({ ANSWER }));

test('every type imports, and only what GIFT lacks has a note', () => {
  expect(result.report).toMatchObject({ questions: 13, imported: 13 });
  expect(result.report.notes).toEqual([
    expect.stringContaining('become a gap'),
    expect.stringContaining('Cloze'),
  ]);
  expect(result.yamlOf('Essay')).toEqual({
    type: 'OpenQuestion',
    text: 'Prove it.',
    feedback: 'By induction.',
  });
  expect(result.yamlOf('Passage')).toEqual({ type: 'Text', text: 'Read on.' });
});

test('a single choice earns its weight', () => {
  const shares = ['Jupiter', 'Saturn', 'Mars', 'Pluto'].map((text) => result.pick('Single', text));
  expect(shares).toEqual([1, 0.5, -0.25, 0]);
  expect(result.yamlOf('Single').feedback).toBe('It is a gas giant.');
});

test('ticks earn their sum, and never less than nothing', () => {
  expect(result.pick('Ticks', 'Iron', 'Argon')).toBe(0.5);
  expect(result.pick('Ticks', 'Iron', 'Neon')).toBe(0);
  expect(result.pick('Lone tick', 'Neon', 'Tin')).toBe(1);
});

test('the first feedback of true or false is for the wrong reply', () => {
  expect(result.yamlOf('Truth').choices).toEqual([
    { text: 'True', hint: 'Look at a pond.' },
    { text: 'False', correct: true, hint: 'Quite so.' },
  ]);
});

test('a typed answer earns the first key that fits', () => {
  expect(typed('Short', ' euclid', 'Eudoxus', 'Plato')).toEqual([1, 0.5, 0]);
  expect(typed('Number', '3.145', '3,14', '3.146', '4', '4.01')).toEqual([1, 1, 0.5, 0.5, 0]);
});

test('answers in a sentence leave a blank', () => {
  expect(result.yamlOf('Sentence').context).toBe('A square has GAP1 sides.');
  expect(result.question('Sentence').share({ GAP1: '4.0' })).toBe(1);
  expect(result.yamlOf('Missing').text).toBe(String.raw`A cube has \_\_\_\_\_ faces.`);
  expect(result.question('Gaps').share({ GAP1: 'odd', GAP2: 'odd' })).toBe(0.5);
  expect(result.question('Cloze').share({ GAP1: '2', GAP2: 'ev}n' })).toBe(0.8333);
});

test('a pair with no left side is a distractor', () => {
  expect(result.yamlOf('Pairs')).toMatchObject({
    partial_answer: true,
    left: ['2', '3', '4'],
    right: ['even', 'odd', 'even'],
    distractors: ['neither'],
  });
});

test('a category is the subject of the questions after it', () => {
  const subjects = result.quiz.questions.map(({ subject }) => subject);
  expect(subjects.slice(3, 5)).toEqual(['Physics / Easy', 'Maths / Easy']);
});

test('a key with a star between spaces can be met', async () => {
  const { question } = await sit('::Star:: Q {=the * of it *}');
  expect(question('Star').share({ ANSWER: 'the end of it all' })).toBe(1);
});
