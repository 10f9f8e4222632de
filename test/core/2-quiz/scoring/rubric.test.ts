import { describe, expect, test } from 'vitest';
import { loadQuiz } from '#quiz/files/load.ts';
import { checkRubrics } from '#quiz/lint/rubrics.ts';
import { nextRubric } from '#quiz/scoring/next-rubric.ts';
import { withTicks } from '#quiz/scoring/rubric.ts';
import { inFolder } from '../../../support/quizzes.ts';
import { essayQuiz, ITEMS } from '../../../support/rubrics.ts';
import { asFiles, lint, load } from '../../../support/variants.ts';

const translationsOf = (files) => loadQuiz(asFiles(files)).translations;

/** The rubric after these versions. */
const after = (...versions) =>
  versions.reduce(
    (before, files) =>
      nextRubric(
        before,
        translationsOf(files).map(({ language, quiz }) => ({ ...quiz.questions[0], language })),
      ),
    undefined,
  );

const markBy = (rubric, ticks: number[], possible = 1000) =>
  withTicks({ id: 1, outcome: 'pending', points: 0, possible }, rubric, ticks).points / 100;

describe('an item of a new version', () => {
  const { 'States the law': law, ...rest } = ITEMS;
  test.each([
    [
      'keeps its id when it moves and changes its points',
      { ...rest, 'States the law': 3 },
      '2 3 1',
    ],
    ['keeps it across a typo', { ...rest, 'States teh law': 3 }, '2 3 1'],
    ['keeps it when only its title changes', { 'Names Ohm': law, ...rest }, '1 2 3'],
    ['is new when its title and points change', { 'Names Ohm': 5, ...rest }, '4 2 3 (1)'],
    ['is new when it comes before the others', { Neat: law, ...ITEMS }, '4 1 2 3'],
  ])('%s', (_, items, ids) => {
    const { items: next } = after(essayQuiz(), essayQuiz(items));
    expect(next.map(({ id, isRemoved }) => (isRemoved ? `(${id})` : id)).join(' ')).toBe(ids);
  });

  test('is new when it takes an old place in a rewritten question', () => {
    const rewritten = essayQuiz({ 'Names Ohm': law, ...rest }, { text: 'Something else' });
    expect(after(essayQuiz(), rewritten).items[0].id).toBe(4);
  });

  test('gets its id back when it returns, and is known by any of its languages', () => {
    expect(after(essayQuiz(), essayQuiz(null), essayQuiz())).toEqual(after(essayQuiz()));
    const both = (en, es) => ({
      ...inFolder('en', essayQuiz(en)),
      ...inFolder('es', essayQuiz(es)),
    });
    const { items } = after(both({ Law: 4 }, { Ley: 4 }), both({ Rule: 5 }, { Ley: 5 }));
    expect(items).toMatchObject([{ id: 1, points: 500 }]);
  });
});

test('a mark is the sum of its ticks, from 0 to what the question is worth', () => {
  const rubric = after(essayQuiz({ ...ITEMS, Elegant: 3 }));
  const marks = [[], [1], [2, 3], [3], [1, 2, 4], [1, 2, 3, 4]].map((ticks) =>
    markBy(rubric, ticks),
  );
  expect(marks).toEqual([0, 4, 4, 0, 10, 10]);
});

test('points are scaled for a student who saw another score, unless the score alone has changed', () => {
  const [first, alone, along] = [
    essayQuiz({ Law: 4 }),
    essayQuiz({ Law: 4 }, { score: 20 }),
    essayQuiz({ Law: 6 }, { score: 20 }),
  ];
  const marks = (rubric) => [1000, 2000].map((possible) => markBy(rubric, [1], possible));
  expect(marks(after(first, alone))).toEqual([4, 4]);
  expect(marks(after(first, along))).toEqual([3, 6]);
  expect(marks(after(alone))).toEqual([2, 4]);
});

test('a question without a rubric is stored as before, so its fingerprint stays', () => {
  expect(JSON.stringify(load(essayQuiz(null)).questions[0].definition)).toBe(
    '{"type":"OpenQuestion","text":"The essay question","hide_score":false,"partial_answer":false,"placeholder":"Write here"}',
  );
});

test.each([
  ['duplicate_rubric_item', { Law: 5, 'Law ': 5 }],
  ['rubric_gives_nothing', { Slip: -1 }],
  ['figure_in_rubric', { 'As in FIG_DIR/a.png': 10 }],
  ['bad_value', { Law: 9.999 }],
])('lint finds %s', async (code, items) => {
  expect(await lint(essayQuiz(items), 1)).toMatchObject([{ code, severity: 'error' }]);
});

test('lint compares a rubric with its score and its translations', () => {
  const found = (files) =>
    checkRubrics(translationsOf(files)).map(({ code, file }) => `${code} ${file}`);
  expect(found(essayQuiz({ ...ITEMS, Elegant: 3 }))).toEqual([]);
  expect(found(essayQuiz({ Law: 4 }))).toEqual(['rubric_falls_short essay.yml']);
  expect(found(essayQuiz({ Law: 40 }))).toEqual(['rubric_item_too_large essay.yml']);
  expect(found({ ...inFolder('en', essayQuiz()), ...inFolder('es', essayQuiz(null)) })).toEqual([
    'uneven_rubric es/essay.yml',
  ]);
});
