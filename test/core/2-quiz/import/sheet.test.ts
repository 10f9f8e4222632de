import { readFileSync } from 'node:fs';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Bank } from '#quiz/import/bank.ts';
import { isQuestionSheet, readQuestionSheet } from '#quiz/import/sheet/index.ts';
import { imported } from '../../../support/importing.ts';
import { xlsx } from '../../../support/workbooks.ts';

async function read(content: string | Buffer) {
  const bank = new Bank('Sheet');
  await readQuestionSheet(Buffer.from(content), bank);
  return Object.assign(bank, { questions: bank.entries as never[] });
}

/** Each question's options, with a star on the right ones, or else why it is skipped. */
async function keysOf(content: string | Buffer) {
  const { questions, skipped } = await read(content);
  const marked = ({ text, correct, weight }) => (correct || weight ? `*${text}` : text);
  return [
    ...questions.map(({ content: { choices } }) => (choices as []).map(marked).join(' ')),
    ...skipped.map(({ reason }) => reason),
  ];
}

const withKeys = (options: string[], ...keys: string[]) =>
  stringify([
    ['Question', 'A', 'B', 'C', 'Key'],
    ...keys.map((key) => ['Which?', ...options, key]),
  ]);

test('the template imports whole, and marks as it says', async () => {
  const { report, quiz, question } = await imported(
    await read(readFileSync('examples/questions.csv')),
  );
  expect(report).toMatchObject({ questions: 6, imported: 6, skipped: [] });
  expect(quiz.total).toBe(18);
  const gases = question('Which of these are noble gases?');
  const ticks = (...texts: string[]) =>
    gases.view.choices.filter(({ text }) => texts.includes(text)).map(({ id }) => id);
  expect([ticks('Neon', 'Argon'), ticks('Neon')].map(gases.share)).toEqual([1, 0]);
  const gas = question('Name the gas that plants take in for photosynthesis.');
  expect(['co2', 'Carbon dioxide', 'O2'].map((ANSWER) => gas.share({ ANSWER }))).toEqual([1, 1, 0]);
});

test('signs in a typed key stay text', async () => {
  const keys = ['$HOME', '$5', 'a*b', '|x|', '007', '1.4 to 1.6'];
  const { question, report } = await imported(
    await read(
      stringify([['Title', 'Question', 'Answer'], ...keys.map((key) => [key, 'Type $it', key])]),
    ),
  );
  expect(report.skipped).toEqual([]);
  const typed = ['$HOME', '$5', 'a*b', '|x|', '7', '1.5'];
  expect(keys.map((key, index) => question(key).share({ ANSWER: typed[index] }))).toEqual([
    1, 1, 1, 1, 0, 1,
  ]);
});

test.for([
  [
    'B',
    'b',
    '(b)',
    'B.',
    '2',
    '2.0',
    'Option B',
    'option_2',
    'green',
    'GREEN',
    'B) green',
    'red *green blue',
  ],
  ['A,C', 'AC', 'a & c', '1;3', 'A and C', 'A or C', 'red, blue', '(A), (C)', '*red green *blue'],
])('keys such as %s name the same options', async (cases) => {
  const keys = cases.slice(0, -1);
  expect(await keysOf(withKeys(['red', 'green', 'blue'], ...keys))).toEqual(
    keys.map(() => cases.at(-1)),
  );
});

test.for([
  'Q.No;Question Text;Choice 2;Choice 1;Correct Answer\n1;Which?;green;red;2',
  'Test 1\n\nPregunta,Opción A,Opción B,Respuesta correcta\nWhich?,a) red,b) green,b',
  'Question #,Question,Options,Answer\n1,Which?,red|green,green',
  'Question,Options,"Correct\noption"\nWhich?,"A. red\nB. green",B',
  'Question\tOptions\tKey\nWhich?\t(1) red (2) green\t2',
  'Question,Options,,Key\nWhich?,red,green,B\n,,,\nQuestion,Options,,Key',
  'Question,A,B,C,Key,Marks\nWhich?,red,,green,C,2.0E+00\nTotal,,,,,2',
])('the layout %j is read', async (content) => {
  expect(await isQuestionSheet(Buffer.from(content))).toBe(true);
  expect(await keysOf(content)).toEqual(['red *green']);
});

test.for([
  [withKeys(['2', '4', '6'], '2'), /^Row 2: Its key "2" is ambiguous/],
  [withKeys(['C', 'Go', 'R'], 'C'), /ambiguous/],
  [withKeys(['x', 'y', 'z'], 'D'), /does not name/],
  [withKeys(['x', 'y', 'z'], ''), /no key/],
  [withKeys(['x', 'y', 'z'], '1', '0'), /counted from 0/],
  [withKeys(['2-Jan', '3-Jan', '1'], 'A'), /made a date/],
  [withKeys(['#REF!', 'y', 'z'], 'B'), /formula/],
  ['Question,A,B,Key\nWell, which?,x,A,B', /more cells than the header/],
] as const)('a doubtful row is skipped by name %#', async ([content, reason]) => {
  expect((await keysOf(content))[0]).toMatch(reason);
});

test('the way in which all other keys are written settles a doubtful one', async () => {
  expect((await keysOf(withKeys(['2', '4', '6'], '4', '6', '4', '2'))).at(-1)).toBe('*2 4 6');
  expect((await keysOf(withKeys(['2', '4', '6'], '1', '3', '1', '2'))).at(-1)).toBe('2 *4 6');
});

test('options keep their order if one of them cites others', async () => {
  const shuffleOf = async (last: string) =>
    (await read(withKeys(['x', 'y', last], 'A'))).questions[0].content.shuffle;
  expect(await Promise.all(['z', 'Both A and B', 'None of the above'].map(shuffleOf))).toEqual([
    undefined,
    false,
    false,
  ]);
});

test('marks and penalties are read however a spreadsheet holds them', async () => {
  const cases = [
    [4, -1, 4, '1'],
    ['+4', '−1', 4, '1'],
    ['2,5', '0,5', 2.5, '0.5'],
    [4, { value: -0.25, format: 9 }, 4, '25%'],
    [4, { value: 0.25, format: '0.0' }, 4, '0.25'],
    [3, { value: 46025, format: 16 }, 3, '1/3'],
    [3, '01-Mar', 3, '1/3'],
    ['½', '-¼', 0.5, '1/4'],
    [2, '2/3', 2, '1/3'],
    [{ xml: '><f>1+1</f><v>2</v>' }, 'Nil', 2, undefined],
  ] as const;
  const rows = cases.map(([marks, penalty]) => ['Which?', 'x|y', 'A', marks, penalty]);
  const bank = await read(
    xlsx({ One: [['Question', 'Options', 'Key', 'Marks (+)', 'Marks (-)'], ...rows] }),
  );
  expect(bank.questions.map(({ score, penalty }) => [score, penalty])).toEqual(
    cases.map((each) => each.slice(2)),
  );
  expect((await imported(bank)).report.skipped).toEqual([]);
});

test('each sheet is a subject, and what is not read is named', async () => {
  const rows = [
    ['Question', 'Answer', 'Level'],
    ['Why?', 'So', 'easy'],
  ];
  const bank = await read(xlsx({ Notes: [['Read me']], Optics: rows, Waves: rows, '.Old': rows }));
  expect(bank.questions.map(({ subject }) => subject)).toEqual(['Optics', 'Waves']);
  expect([...bank.notes].join(' ')).toMatch(
    /"Notes" is left out.*"Level" is not read.*"\.Old".*hidden/,
  );
});

test.for([
  'Name,Email,Marks\nAnn,a@x.org,4',
  '::Question:: Pick a, b or c {=a ~b ~c}',
  'Question\nA. one\nB. two\nANSWER: A',
  'This is a question, and there is no answer.',
  xlsx({ One: [['Name', 'Email']] }),
])('something else is no sheet of questions %#', async (content) => {
  expect(await isQuestionSheet(Buffer.from(content))).toBe(false);
});

test('whatever the cells hold, each row is imported or skipped with a reason of ours', async () => {
  const unit = fc.constantFrom(...'AB12/|,.%-() \n"'.split(''), ' or ', 'Jan', 'x');
  const row = fc.array(fc.string({ unit, maxLength: 5 }), { minLength: 5, maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(fc.array(row), async (rows) => {
      const header = ['Question', 'A', 'B', 'Key', 'Marks', 'Penalty'];
      const { questions, skipped } = await read(
        stringify([header, ...rows.map((cells) => ['Which?', ...cells])], { quoted: true }),
      );
      expect(questions.length + skipped.length).toBe(rows.length);
      for (const { reason } of skipped) expect(reason).toMatch(/^Row \d+: /);
    }),
  );
});
