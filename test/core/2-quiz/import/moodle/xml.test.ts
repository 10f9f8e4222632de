import { beforeAll, expect, test } from 'vitest';
import { imported } from '../../../../support/importing.ts';
import { answer, bankOf, question, text } from './xml-samples.ts';

const TICKS = '<single>false</single>';
const UNITS = `<units>
  <unit><multiplier>1</multiplier><unit_name>m</unit_name></unit>
  <unit><multiplier>100</multiplier><unit_name>cm</unit_name></unit></units>`;
const margin = (value) => `<tolerance>${value}</tolerance>`;
const length = (grading) =>
  question(
    'numerical',
    `length ${grading}`,
    'How long?',
    answer('1.5', 100, margin(0.1)) + answer('3', 50) + UNITS,
    `<unitgradingtype>${grading}</unitgradingtype><unitpenalty>0.2</unitpenalty>`,
  );
const pair = (left, right) => text('subquestion', left, text('answer', right));
const letters = (...fractions) => fractions.map((each, at) => answer('wxyz'[at], each)).join('');
const statements = (method) =>
  question(
    'kprime',
    method,
    'Judge.',
    text('scoringmethod', method),
    ...[1, 2].map(
      (n) => `<row number="${n}">${text('optiontext', `Claim ${n}`)}</row>
      <column number="${n}">${text('responsetext', n === 1 ? 'Yes' : 'No')}</column>
      <weight rownumber="${n}" columnnumber="${n}"><value> 1.000 </value></weight>
      <weight rownumber="${n}" columnnumber="${3 - n}"><value>0.000</value></weight>`,
    ),
  );

let quiz: Awaited<ReturnType<typeof imported>>;

beforeAll(async () => {
  const bank = await bankOf(
    question('multichoice', 'single', 'Pick.', letters(100, 50, -33.333, 0)),
    question('multichoice', 'either', 'Pick.', letters(100, 100, 0)),
    question('multichoice', 'short of full', 'Pick.', letters(50, 25)),
    question('multichoice', 'free ticks', 'Tick.', TICKS, letters(70, 30, 0, -50)),
    question('multichoice', 'thirds', 'Tick.', TICKS, letters(33.333, 33.333, 33.333, -33.333)),
    question('multichoiceset', 'all or nothing', 'Tick.', letters(100, 100, 0)),
    question('oumultiresponse', 'ou', 'Tick.', letters(100, 100, 0)),
    question('truefalse', 'false', 'Ice is hot.', answer('false', 100), answer('true', 0)),
    question('truefalse', 'vrai', 'Oui ?', answer('Vrai', 100), answer('Faux', 0)),
    question('shortanswer', 'first', '?', answer('not *', 0), answer('*salt*', 100)),
    question('shortanswer', 'case', '?', '<usecase>1</usecase>', answer('Na\\*', 100)),
    question('shortanswer', 'digits', '?', answer('2.50', 100)),
    question('numerical', 'any', '?', answer('-2,5', 100, margin('-0.5')), answer('*', 10)),
    ...[0, 1, 2].map(length),
    question('matching', 'pairs', '?', pair('cow', 'moo'), pair('ox', 'moo'), pair('', '<b>')),
    ...['subpoints', 'kprimeonezero', 'kprime'].map(statements),
  );
  quiz = await imported(bank);
});

test.for([
  ['single', 'w', 1],
  ['single', 'x', 0.5],
  ['single', 'y', -0.3333],
  ['single', 'z', 0],
  ['either', 'x', 1],
  ['short of full', 'x', 0.5],
  ['false', 'False', 1],
  ['false', 'True', 0],
  ['vrai', 'Vrai', 1],
  ['free ticks', ['w', 'y'], 0.7],
  ['free ticks', ['w', 'x', 'z'], 0.5],
  ['free ticks', ['x', 'z'], 0],
  ['thirds', ['w', 'x', 'y'], 1],
  ['thirds', ['w', 'x', 'z'], 0.3333],
  ['all or nothing', ['w'], 0],
  ['all or nothing', ['w', 'x'], 1],
  ['ou', ['w'], 0.5],
  ['ou', ['w', 'x', 'y'], 0.5],
] as const)('in "%s", choosing %s earns %d', ([name, chosen, share]) => {
  const shown = quiz.question(name);
  const idOf = (wanted) => shown.view.choices.find((choice) => choice.text === wanted).id;
  expect(shown.share(typeof chosen === 'string' ? idOf(chosen) : chosen.map(idOf))).toBe(share);
});

test.for([
  ['first', 'Sea SALT, I think', 1],
  ['first', 'not salt', 0],
  ['case', 'Na*', 1],
  ['case', 'na*', 0],
  ['case', 'NaCl', 0],
  ['digits', '2.50', 1],
  ['digits', '2.5', 0],
  ['any', '-3', 1],
  ['any', '-2,1', 1],
  ['any', '-3.01', 0.1],
  ['length 0', '160 cm', 1],
  ['length 0', '1.5', 1],
  ['length 0', '1.5 kg', 1],
  ['length 1', '1.5 cm', 0.8],
  ['length 1', '3', 0.4],
  ['length 2', '3', 0.3],
  ['length 2', '3x10^2 cm', 0.5],
  ['length 2', '161 cm', 0],
] as const)('in "%s", typing %s earns %d', ([name, typed, share]) => {
  expect(quiz.question(name).share({ ANSWER: typed })).toBe(share);
});

test('a match serves several rows, and a row without text only distracts', () => {
  const { view, share } = quiz.question('pairs');
  const [moo, other] = ['moo', '<b>'].map((word) => view.right.find((r) => r.text === word).id);
  const [first, second] = view.left.map(({ id }) => id);
  expect(share({ [first]: moo, [second]: moo })).toBe(1);
  expect(share({ [first]: moo, [second]: other })).toBe(0.5);
});

test("statements to judge follow their plug-in's method", () => {
  const sharesOf = (name) =>
    ['No', 'Yes'].map((GAP2) => quiz.question(name).share({ GAP1: 'Yes', GAP2 }));
  expect(sharesOf('subpoints')).toEqual([1, 0.5]);
  expect(sharesOf('kprimeonezero')).toEqual([1, 0]);
});

test('a note names each question that scores otherwise than in Moodle, and no other', () => {
  expect(quiz.report.skipped).toEqual([]);
  expect(quiz.report.notes).toEqual([
    expect.stringMatching(/^"short of full": No answer earns full marks/),
    expect.stringMatching(/^"ou": Each wrong tick cancels/),
    expect.stringMatching(/^"kprime": Only a wholly right answer/),
  ]);
});
