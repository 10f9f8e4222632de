import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatPoints, parsePoints, shareOf } from '#quiz/format/points.ts';
import { InvalidAnswer } from '#quiz/questions/contract.ts';
import { totalsOf } from '#quiz/scoring/grade.ts';
import { capital, choices, essay, evens, idOf, sizes, sounds } from '../../../support/quizzes.ts';
import { ask } from '../../../support/variants.ts';

const partial = { partial_answer: true };

describe('points', () => {
  test.for([
    [10, 1, 3, '3.33'],
    [10, 2, 3, '6.67'],
    [1, 1, 8, '0.13'],
    [7, 1, 40, '0.18'],
    [0, 1, 1, '0.00'],
  ] as const)('%i points × %i/%i is %s', ([score, earned, possible, expected]) => {
    expect(formatPoints(shareOf(score, earned, possible))).toBe(expected);
  });

  test('a share is the nearest hundredth, and a tie goes up', () => {
    const parts = fc
      .integer({ min: 1, max: 100 })
      .chain((all) => fc.tuple(fc.nat(all), fc.constant(all)));
    fc.assert(
      fc.property(fc.nat(100), parts, (score, [earned, possible]) => {
        const twiceTheError =
          2 * (shareOf(score, earned, possible) * possible - score * 100 * earned);
        expect(twiceTheError).toBeGreaterThan(-possible);
        expect(twiceTheError).toBeLessThanOrEqual(possible);
      }),
    );
  });

  test('points survive being written and read', () => {
    fc.assert(
      fc.property(fc.integer({ min: -1e8, max: 1e8 }), (points) => {
        expect(parsePoints(formatPoints(points))).toBe(points);
      }),
    );
  });

  test('an open question that awaits its mark is in no count', () => {
    const outcomes = ['correct', 'correct', 'incorrect', 'unanswered', 'pending'] as const;
    const grades = outcomes.map((outcome, id) => ({ id, outcome, points: id < 2 ? 333 : 0 }));
    expect(totalsOf(grades)).toMatchObject({
      score: 666,
      correct: 2,
      incorrect: 1,
      unanswered: 1,
      pending: 1,
    });
  });
});

test('SingleChoice is all or nothing', async () => {
  const { view, grade } = await ask({ ...capital, ...partial });
  expect(grade(idOf(view.choices, 'Lima'))).toMatchObject({ outcome: 'correct', points: 10_000 });
  expect(grade(idOf(view.choices, 'Quito'))).toMatchObject({ outcome: 'incorrect', points: 0 });
});

describe('MultipleChoice', () => {
  test.for([
    [['2', '4'], '100.00', '100.00'],
    [['2'], '0.00', '50.00'],
    [['2', '4', '5'], '0.00', '50.00'],
    [['2', '5'], '0.00', '0.00'],
    [['2', '5', '7'], '0.00', '0.00'],
    [[], '0.00', '0.00'],
  ] as const)('the ticks %j earn %s, or %s with partial credit', async ([ticks, whole, share]) => {
    const [strict, lenient] = [await ask(evens), await ask({ ...evens, ...partial })];
    expect(strict.points(ticks.map((text) => idOf(strict.view.choices, text)))).toBe(whole);
    expect(lenient.points(ticks.map((text) => idOf(lenient.view.choices, text)))).toBe(share);
  });

  test('an empty answer is right when no choice is, and otherwise wrong', async () => {
    const none = await ask({ type: 'MultipleChoice', choices: choices('a', 'b'), ...partial });
    expect([none.points([]), none.points(['1'])]).toEqual(['100.00', '0.00']);
    expect((await ask(evens)).grade([]).outcome).toBe('incorrect');
  });

  test('any ticks earn (right − wrong) / right choices, and at least 0', async () => {
    const rows = fc.array(fc.record({ right: fc.boolean(), ticked: fc.boolean() }), {
      minLength: 1,
    });
    await fc.assert(
      fc.asyncProperty(
        rows.filter((all) => all.some(({ right }) => right)),
        fc.nat(),
        async (all, seed) => {
          const options = all.map(({ right }, index) => ({ text: `c${index}`, correct: right }));
          const { view, grade } = await ask(
            { type: 'MultipleChoice', choices: options, ...partial },
            { seed },
          );
          const ticks = all.flatMap(({ ticked }, index) =>
            ticked ? idOf(view.choices, `c${index}`) : [],
          );
          const net = all.reduce((sum, row) => sum + (row.ticked ? (row.right ? 1 : -1) : 0), 0);
          const rightChoices = all.filter(({ right }) => right).length;
          expect(grade(ticks).points).toBe(Math.round((10_000 * Math.max(0, net)) / rightChoices));
        },
      ),
    );
  });
});

describe('Ordering', () => {
  test('counts right positions', async () => {
    const given = ['ant', 'cow', 'cat', 'whale'];
    const [strict, lenient] = [await ask(sizes), await ask({ ...sizes, ...partial })];
    expect(strict.points(given.map((text) => idOf(strict.view.items, text)))).toBe('0.00');
    expect(lenient.points(given.map((text) => idOf(lenient.view.items, text)))).toBe('50.00');
  });

  test('takes equal items in either order', async () => {
    const { key, points } = await ask({ ...sizes, items: ['x', 'y', 'x'] });
    expect(points([key[2], key[1], key[0]])).toBe('100.00');
  });
});

describe('Matching', () => {
  const pairs = (view, given: string[][]) =>
    Object.fromEntries(
      given.map(([left, right]) => [idOf(view.left, left), idOf(view.right, right)]),
    );

  test('counts right pairs, and no pair is no answer', async () => {
    const { view, points, grade } = await ask({ ...sounds, ...partial });
    expect(
      points(
        pairs(view, [
          ['dog', 'bark'],
          ['owl', 'buzz'],
        ]),
      ),
    ).toBe('25.00');
    expect(grade({}).outcome).toBe('unanswered');
  });

  test('takes equal items on either side for one another, each pair once', async () => {
    const twins = {
      ...sounds,
      ...partial,
      left: ['a', 'a', 'b', 'c'],
      right: ['x', 'y', 'z', 'z'],
      shuffle: false,
    };
    const { points } = await ask(twins);
    expect(points({ 1: '6', 2: '5', 3: '8', 4: '7' })).toBe('100.00');
    expect(points({ 1: '5', 2: '5', 3: '7', 4: '7' })).toBe('75.00');
  });
});

test('an OpenQuestion awaits a mark, unless it is blank', async () => {
  const { grade } = await ask(essay);
  expect([grade('An idea').outcome, grade(' \n').outcome]).toEqual(['pending', 'unanswered']);
});

test('whatever a student sends is either refused by name or graded within the score', async () => {
  const fillIn = {
    type: 'FillIn',
    context: 'A B',
    items: { A: { correct: 'x' }, B: { correct: '1', tolerance: '1%' } },
  };
  const ids = fc.constantFrom('1', '2', '3', '4', '5', '6', '7', '8', 'A', 'B', '__proto__');
  const inputs = fc.oneof(
    fc.jsonValue(),
    ids,
    fc.array(ids),
    fc.dictionary(ids, fc.oneof(ids, fc.string())),
  );
  for (const question of [capital, evens, fillIn, sizes, sounds, essay]) {
    const { grade } = await ask({ ...question, ...partial, score: 7 });
    const attempt = (input: unknown) => {
      try {
        return grade(input).points;
      } catch (error) {
        if (error instanceof InvalidAnswer) return 0;
        throw error;
      }
    };
    fc.assert(fc.property(inputs, (input) => attempt(input) >= 0 && attempt(input) <= 700));
  }
});
