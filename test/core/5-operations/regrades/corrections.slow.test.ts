import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pairTexts } from '#quiz/questions/pairing.ts';
import { isSameButForTypos } from '#quiz/questions/spelling.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { ok } from '../../../support/http.ts';
import {
  capital,
  choices,
  evens,
  idOf,
  quizOf,
  sizes,
  solve,
  sounds,
  sum,
} from '../../../support/quizzes.ts';

const gradeline = useGradeline();

/** One student answers a quiz, which is then corrected and regraded. */
async function regraded(seen, corrected, answer = solve) {
  const exam = await gradeline.exam(quizOf(seen));
  const student = await exam.begin();
  ok(
    await student.save(
      Object.fromEntries(student.questions.map((each) => [each.id, answer(each)])),
    ),
  );
  await student.finish();
  expect((await exam.addVersion(quizOf(corrected))).state).toBe('published');
  const [row] = (await exam.regrade()).rows;
  return [row.score_before, row.score_after, ...row.skipped.map(({ reason }) => reason)];
}

const pick = (text: string) => (question) => idOf(question.choices, text);
const single = (...texts: string[]) => ({ ...capital, choices: choices(...texts) });
const dropdown = (correct: string, ...options: string[]) => ({
  type: 'FillIn',
  context: 'It is CITY.',
  items: { CITY: { correct, options } },
});

test.for([
  ['reordered choices', single('Lima', '*Quito', 'Cusco'), single('Cusco', 'Quito', '*Lima')],
  ['a mended typo', single('Limma', '*Quito'), single('Quito', '*Lima'), pick('Limma')],
  ['a wrong choice that was added', single('Lima', '*Quito'), single('*Lima', 'Quito', 'Cusco')],
  ['several right choices', { ...evens, choices: choices('2', '4', '*5', '*7') }, evens],
  ['an order', { ...sizes, items: sizes.items.toReversed() }, sizes],
  [
    'pairs, written in another order',
    { ...sounds, right: sounds.right.toReversed() },
    { ...sounds, left: sounds.left.toReversed(), right: sounds.right.toReversed() },
  ],
  [
    'a dropdown',
    dropdown('Quito', 'Quito', 'Limma'),
    dropdown('Lima', 'Lima', 'Quito'),
    () => ({ CITY: 'Limma' }),
  ],
  ['a script', { ...sum, script: sum.script.replace('a + b', 'a + b + 1') }, sum],
])('the right answer gains its points through %s', async ([, seen, corrected, answer]) => {
  expect(await regraded({ q: seen }, { q: corrected }, answer)).toEqual(['0.00', '100.00']);
});

test.for([
  [
    'other_problem',
    'draws other numbers',
    sum,
    { ...sum, script: sum.script.replace('10, 99', '100, 999') },
  ],
  [
    'other_problem',
    'asks another thing',
    capital,
    { ...single('Lima', '*Quito'), text: 'Ecuador?' },
  ],
  ['other_problem', 'has a right choice that was not shown', capital, single('Lima', '*Cusco')],
  ['other_problem', 'is of another type', capital, evens],
  ['unmapped_answer', 'lacks the chosen option', capital, single('*Quito', 'Bogotá')],
])('%s: the points stay when the new version %s', async ([reason, , seen, corrected]) => {
  expect(await regraded({ q: seen }, { q: corrected })).toEqual(['100.00', '100.00', reason]);
});

test('added questions are ignored, removed ones are skipped, and reweighted ones keep their worth', async () => {
  const seen = { capital: single('Lima', '*Quito'), evens };
  const corrected = { capital: { ...capital, score: 10 }, sizes: { ...sizes, score: 90 } };
  expect(await regraded(seen, corrected)).toEqual(['50.00', '100.00', 'removed']);
});

test.for([
  ['recieve', 'receive', true],
  ['Bogota', 'Bogotá', true],
  ['It is true', 'It is **true**.', true],
  ['12', '13', false],
  ['1.5', '15', false],
  ['x + y', 'x - y', false],
  ['n != 1', 'n = 1', false],
  ['cat', 'car', false],
  ['typical', 'atypical', false],
  ['It is true', 'It is not true', false],
])('%j and %j are the same but for typos: %s', ([before, after, expected]) => {
  expect([isSameButForTypos(before, after), isSameButForTypos(after, before)]).toEqual([
    expected,
    expected,
  ]);
});

test('a text that two others resemble is paired with neither', () => {
  expect(pairTexts(['house'], ['horse', 'mouse'])).toEqual([undefined]);
});

test('any reordering keeps every identity', () => {
  const texts = fc.uniqueArray(fc.stringMatching(/^[a-c]{1,5}$/), { minLength: 1 });
  const reordered = texts.chain((seen) =>
    fc.tuple(fc.constant(seen), fc.shuffledSubarray(seen, { minLength: seen.length })),
  );
  fc.assert(
    fc.property(reordered, ([seen, corrected]) => {
      expect(pairTexts(seen, corrected).map((index) => corrected[index])).toEqual(seen);
    }),
  );
});
