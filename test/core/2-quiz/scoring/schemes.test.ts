import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatPoints } from '#quiz/format/points.ts';
import { blankGrades, gradePaper, gradeQuestion, totalsOf } from '#quiz/scoring/grade.ts';
import { floorOf, scoreOf, totalsBySection } from '#quiz/scoring/score.ts';
import { paperOf } from '#quiz/variants/paper.ts';
import { capital, choices, essay, idOf, inFolder, sounds } from '../../../support/quizzes.ts';
import { entries, quizFrom } from '../../../support/schemes.ts';
import { ask, lint, lintBriefly, load, variantOf } from '../../../support/variants.ts';

const KINDS = {
  single: capital,
  number: { type: 'FillIn', context: 'N', items: { N: { correct: '1.6', tolerance: '0.1' } } },
  several: { type: 'MultipleChoice', choices: choices('*A', '*B', 'C', '*D') },
  advanced: { type: 'MultipleChoice', each_right: '25%', choices: choices('*A', '*B', 'C', '*D') },
  essay,
  passage: { type: 'Text' },
};

const RIGHT = { single: 'Lima', number: '1.7', several: 'ABD' };
const WRONG = { single: 'Quito', number: '1.71', several: 'AB' };

/** Sits a quiz. A letter for each question: `r` is right, `w` is wrong, and any other or none is no answer. */
async function sit(outline: object, letters: string, seed = 1) {
  const quiz = load(quizFrom(outline, KINDS));
  const paper = paperOf(quiz, await variantOf(quiz, seed), 'en');
  const answers = new Map();
  for (const [place, { question, view }] of paper.entries()) {
    const text = { r: RIGHT, w: WRONG }[letters[place]]?.[question.file.replace(/-.*/, '')];
    if (!text) continue;
    if (view.type === 'FillIn') answers.set(question.id, { N: text });
    if (view.type === 'SingleChoice') answers.set(question.id, idOf(view.choices, text));
    if (view.type === 'MultipleChoice')
      answers.set(
        question.id,
        [...text].map((each) => idOf(view.choices, each)),
      );
  }
  const grades = gradePaper(paper, answers, quiz.sections);
  const score = formatPoints(scoreOf({ grades, fudge: null, floor: floorOf(quiz.min_score) }));
  const sections = totalsBySection(quiz, grades).map((each) => formatPoints(each.score));
  return {
    ...totalsOf(grades),
    score,
    sections,
    files: paper.map(({ question }) => question.file),
  };
}

const run = (right: number, wrong: number, blank = 0) =>
  'r'.repeat(right) + 'w'.repeat(wrong) + '-'.repeat(blank);

describe('entrance exams, against totals worked out by hand', () => {
  test('JEE Main: 75 questions at +4 and -1, the numerical ones too', async () => {
    const sections = ['Mathematics', 'Physics', 'Chemistry'].map((title) => ({
      title,
      questions: [...entries(20, 'single', { score: 4 }), ...entries(5, 'number', { score: 4 })],
    }));
    const jee = { total: 300, penalty: 1, sections };
    // 14·4 - 4 + 3·4 - 2 = 62; 2·4 - 18 - 5 = -15; 25·4 = 100.
    const letters = run(14, 4, 2) + run(3, 2) + run(2, 18) + run(0, 5) + run(25, 0);
    expect(await sit(jee, letters)).toMatchObject({
      score: '147.00',
      sections: ['62.00', '-15.00', '100.00'],
      correct: 44,
      incorrect: 29,
      unanswered: 2,
    });
    expect((await sit(jee, run(0, 75))).score).toBe('-75.00');
    expect((await sit({ ...jee, min_score: 0 }, run(0, 75))).score).toBe('0.00');
  });

  test('NEET: 180 questions, of which a wrong one costs a quarter', async () => {
    const sections = [45, 45, 90].map((count) => ({
      questions: entries(count, 'single', { score: 4 }),
    }));
    const neet = { total: 720, penalty: '25%', shuffle: true, sections };
    // 30·4 - 10 = 110; 40·4 - 5 = 155; 81·4 - 2 = 322.
    expect(await sit(neet, run(30, 10, 5) + run(40, 5) + run(81, 2, 7))).toMatchObject({
      score: '587.00',
      sections: ['110.00', '155.00', '322.00'],
      count: 180,
    });
  });

  test('GATE: a third off for a single choice, and nothing for the other types', async () => {
    const questions = [
      ...entries(30, 'single', { score: 1 }),
      ...entries(15, 'single', { score: 2 }),
      ...entries(10, 'several', { score: 2, penalty: 0 }),
      ...entries(10, 'number', { score: 2, penalty: 0 }),
    ];
    // 20 - 4·0.33 + 9·2 - 4·0.67 + 6·2 + 7·2 = 60.
    const letters = run(20, 4, 6) + run(9, 4, 2) + run(6, 4) + run(7, 3);
    expect((await sit({ penalty: '1/3', questions }, letters)).score).toBe('60.00');
  });

  test.for([
    ['ABD', '4.00'],
    ['AB', '2.00'],
    ['D', '1.00'],
    ['ABC', '-2.00'],
    ['C', '-2.00'],
    ['ABCD', '-2.00'],
  ])('JEE Advanced, with the key ABD: %s earns %s', async ([ticks, points]) => {
    const quiz = load(
      quizFrom({ total: 4, questions: entries(1, 'advanced', { score: 4, penalty: -2 }) }, KINDS),
    );
    const [shown] = paperOf(quiz, await variantOf(quiz, 1), 'en');
    const answer = [...ticks].map((text) => idOf(shown.view.choices, text));
    expect(formatPoints(gradeQuestion(shown, answer).points)).toBe(points);
  });

  test('any 5 of 10: the first five answers count, wherever they stand', async () => {
    const outline = {
      total: 20,
      penalty: 1,
      sections: [{ answer_any: 5, questions: entries(10, 'number', { score: 4 }) }],
    };
    await fc.assert(
      fc.asyncProperty(fc.stringMatching(/^[rw-]{10}$/), async (letters) => {
        const counted = [...letters.replaceAll('-', '').slice(0, 5)];
        const right = counted.filter((letter) => letter === 'r').length;
        expect(await sit(outline, letters)).toMatchObject({
          score: (4 * right - (counted.length - right)).toFixed(2),
          unanswered: 5 - counted.length,
          count: 5,
          possible: 2000,
        });
      }),
      { numRuns: 30 },
    );
  });
});

describe('pools and sections', () => {
  const from = ['single-1', 'single-2', 'single-3', 'number-4'];

  test('a seed draws its files, each about as often as the others', async () => {
    const quiz = load(quizFrom({ total: 5, questions: [{ pick: 2, from, score: 2.5 }] }, KINDS));
    const drawn = [0, 0, 0, 0];
    for (let seed = 1; seed <= 400; seed++) {
      const ids = (await variantOf(quiz, seed)).map(({ id }) => id);
      expect(new Set(ids).size).toBe(2);
      expect(blankGrades(quiz, seed).map(({ id }) => id)).toEqual(ids);
      for (const id of ids) drawn[id - 1] += 1;
    }
    for (const count of drawn) expect(Math.abs(count - 200)).toBeLessThan(35);
  });

  test('sections keep their order, and each shuffles as it says', async () => {
    const [first, second] = [
      entries(6, 'single', { score: 10 }),
      entries(4, 'single', { score: 10 }),
    ];
    const outline = {
      shuffle: true,
      sections: [{ questions: first }, { shuffle: false, questions: second }],
    };
    const { files } = await sit(outline, '');
    const [one, two] = [first, second].map((list) => list.map(({ file }) => file));
    expect(files.slice(0, 6)).not.toEqual(one);
    expect(files.slice(0, 6).sort()).toEqual(one.sort());
    expect(files.slice(6)).toEqual(two);
  });

  const one = { file: 'single-1', score: 100 };
  test.for([
    [
      { questions: [{ ...one, score: 99.5 }] },
      'The scores add up to 99.5, not 100. Add 0.5 points, or write "total: 99.5".',
    ],
    [{ questions: [{ ...one, score: 1.005 }] }, 'at most two decimals'],
    [{ questions: [{ ...one, penalty: 'a lot' }] }, 'must be points such as 1'],
    [{ questions: [{ ...one, penalty: '1/0' }] }, 'must be points such as 1'],
    [{ questions: [{ pick: 5, from, score: 20 }] }, 'It picks 5 of only 4.'],
    [{ questions: [{ from, score: 100 }] }, '"questions[0].pick" is missing.'],
    [{ questions: [{ ...one, pick: 1, from: ['single-2'] }] }, 'or else "pick" and "from"'],
    [
      { questions: [{ pick: 1, from: ['single-1', 'passage-2'], score: 100 }] },
      'A passage cannot be in a pool.',
    ],
    [
      {
        questions: [{ pick: 1, from: ['single-1', { titel: 'A', file: 'single-2' }], score: 100 }],
      },
      'Did you mean "title"?',
    ],
    [
      { questions: [{ file: 'essay-1', score: 100, penalty: 1 }] },
      'marked by its key can have a penalty',
    ],
    [
      { questions: [one], sections: [{ questions: [{ file: 'single-2', score: 0 }] }] },
      'and not both',
    ],
    [{ sections: [{ questions: [one], penality: 1 }] }, 'Did you mean "penalty"?'],
    [{ sections: [{ answer_any: 2, questions: [one] }] }, 'It asks for 2 answers to 1 questions.'],
    [
      { sections: [{ answer_any: 1, questions: [one, { file: 'single-2', score: 5 }] }] },
      'whose scores differ',
    ],
    [{ min_score: 100, questions: [one] }, 'is not below the total'],
    [
      { total: 301, questions: entries(301, 'single', { score: 1 }) },
      'An attempt would have 301 questions',
    ],
  ])('lint names what is wrong: %#', async ([outline, words]) => {
    const problems = await lint(quizFrom(outline, KINDS));
    expect(problems.map(({ message, remedy }) => `${message} ${remedy}`)).toEqual([
      expect.stringContaining(words),
    ]);
  });

  test('languages cannot differ in their totals', async () => {
    const inLanguage = (folder: string, total: number) =>
      inFolder(folder, quizFrom({ total, questions: [{ ...one, score: total }] }, KINDS));
    expect(await lintBriefly({ ...inLanguage('en', 10), ...inLanguage('es', 20) })).toContain(
      'error uneven_languages es/quiz.yml:1:1',
    );
  });
});

describe('choices', () => {
  const weighted = (weights: Record<string, string>) =>
    Object.entries(weights).map(([text, weight]) => ({ text, weight }));

  test('a single choice earns its weight, below zero too', async () => {
    const { view, points } = await ask({
      type: 'SingleChoice',
      score: 6,
      choices: weighted({ a: '100%', b: '1', c: '50%', d: '-1/3', e: '0' }),
    });
    expect([...'abcde'].map((text) => points(idOf(view.choices, text)))).toEqual([
      '6.00',
      '6.00',
      '3.00',
      '-2.00',
      '0.00',
    ]);
  });

  test('several earn their sum, between nothing and all', async () => {
    const { view, points } = await ask({
      type: 'MultipleChoice',
      choices: [
        ...weighted({ a: '33.333%', b: '33.333%', d: '-50%', e: '0%' }),
        { text: 'c', correct: true },
      ],
    });
    const earned = (ticks: string) => points([...ticks].map((text) => idOf(view.choices, text)));
    expect(['abc', 'a', 'c', 'abd', 'ad', 'abce', ''].map(earned)).toEqual([
      '100.00',
      '33.33',
      '33.33',
      '16.67',
      '0.00',
      '100.00',
      '0.00',
    ]);
  });

  test('a fixed choice keeps its place while the others move', async () => {
    const question = {
      ...capital,
      choices: [...capital.choices, { text: 'None', fixed: true }, { text: 'Rio' }],
    };
    const firsts = new Set();
    for (let seed = 1; seed <= 20; seed++) {
      const { view } = await ask(question, { seed });
      expect(view.choices[3].text).toBe('None');
      firsts.add(view.choices[0].text);
    }
    expect(firsts.size).toBe(4);
  });

  test('a distractor is offered, and matches nothing', async () => {
    const { view, key, points } = await ask({
      ...sounds,
      partial_answer: true,
      distractors: ['moo'],
    });
    expect(view.right.map(({ text }) => text).sort()).toEqual([
      'bark',
      'buzz',
      'hoot',
      'moo',
      'quack',
    ]);
    expect(points(key)).toBe('100.00');
    expect(points({ ...key, [idOf(view.left, 'dog')]: idOf(view.right, 'moo') })).toBe('75.00');
  });
});
