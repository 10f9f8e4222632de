import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seededShuffle } from '#quiz/questions/shuffle.ts';
import { paperOf } from '#quiz/variants/paper.ts';
import { capital, choices, evens, quizOf, sizes, sounds, sum } from '../../../support/quizzes.ts';
import { ask, load, variantOf } from '../../../support/variants.ts';

const seeds = (count: number) => Array.from({ length: count }, (_, index) => index + 1);
const texts = (options) => options.map((option) => option.text);

/** A distractor equals another choice for 22 of its 100 pairs of numbers. */
const colliding = {
  type: 'SingleChoice',
  text: '$a + $b',
  choices: choices('*$right', '$below', '$above', '$minus', '$times'),
  script: [
    'a, b = random.randint(1, 10), random.randint(1, 10)',
    'right, below, above, minus, times = a + b, a + b - 1, a + b + 1, a - b, a * b',
  ].join('\n'),
};

test('one seed fixes everything, and another gives another variant', async () => {
  const files = quizOf({ capital, evens, sum, sizes, sounds }, { shuffle: true });
  const variant = await variantOf(load(files), 42);
  expect(await variantOf(load(files), 42)).toEqual(variant);
  expect(await variantOf(load(files), 43)).not.toEqual(variant);
});

test('questions keep their order unless the quiz shuffles them', async () => {
  const orders = async (shuffle: boolean) => {
    const quiz = load(quizOf({ capital, evens, sizes, sounds }, { shuffle }));
    const variants = await Promise.all(seeds(200).map((seed) => variantOf(quiz, seed)));
    return new Set(variants.map((variant) => variant.map(({ id }) => id).join('')));
  };
  expect(await orders(false)).toEqual(new Set(['1234']));
  expect((await orders(true)).size).toBe(24);
});

test('no variant shows two equal choices, and each has its right one', async () => {
  const quiz = load(quizOf({ colliding }));
  let redrawn = 0;
  for (const seed of seeds(500)) {
    const variant = await variantOf(quiz, seed);
    const [{ view, key }] = paperOf(quiz, variant, 'en');
    const [a, b] = view.text.split(' + ').map(Number);
    expect(new Set(texts(view.choices)).size).toBe(5);
    expect(view.choices.find(({ id }) => id === key).text).toBe(String(a + b));
    if (variant[0].seed !== seed) redrawn += 1;
  }
  expect(redrawn / 500).toBeCloseTo(0.22, 1);
});

test('choices that always collide are merged, and the right one stays', async () => {
  const always = {
    type: 'SingleChoice',
    choices: choices('$a', '*$b', 'other'),
    script: 'a = b = 5',
    shuffle: false,
  };
  const { view, points } = await ask(always);
  expect(texts(view.choices)).toEqual(['5', 'other']);
  expect(points(view.choices[0].id)).toBe('100.00');
});

test('a variant that breaks a rule for every derived seed fails with the rule', async () => {
  const never = {
    type: 'SingleChoice',
    choices: [{ text: 'a', correct: '$no' }],
    script: 'no = False',
  };
  await expect(ask(never)).rejects.toThrow(
    'q.yml: A SingleChoice question needs exactly one right choice',
  );
});

test('a shuffled Ordering is never shown solved, even with equal items', async () => {
  const items = fc.array(fc.constantFrom('a', 'b', 'c'), { minLength: 2, maxLength: 4 });
  const unequal = items.filter((all) => new Set(all).size > 1);
  await fc.assert(
    fc.asyncProperty(unequal, fc.nat(), async (written, seed) => {
      const { view } = await ask({ ...sizes, items: written }, { seed });
      expect(texts(view.items)).not.toEqual(written);
      expect(texts(view.items).sort()).toEqual(written.toSorted());
    }),
  );
});

test('ids and places say nothing of the key', async () => {
  const dropdown = {
    type: 'FillIn',
    context: 'X',
    items: { X: { correct: 'a', options: ['a', 'b', 'c'] } },
  };
  const quiz = load(quizOf({ capital, dropdown }));
  const [ids, places] = [
    [0, 0, 0],
    [0, 0, 0],
  ];
  for (const seed of seeds(900)) {
    const [choice, fillIn] = paperOf(quiz, await variantOf(quiz, seed), 'en');
    expect(choice.view.choices.map(({ id }) => id)).toEqual(['1', '2', '3']);
    ids[Number(choice.key) - 1] += 1;
    places[fillIn.view.blanks[0].options.indexOf('a')] += 1;
  }
  for (const count of [...ids, ...places]) expect(Math.abs(count - 300)).toBeLessThan(50);
});

test('a view holds neither the key nor a hint', async () => {
  const hinted = {
    ...capital,
    choices: [{ text: 'Lima', correct: true, hint: 'In Peru' }],
    shuffle: false,
  };
  expect((await ask(hinted)).view).toEqual({
    type: 'SingleChoice',
    text: 'The q question',
    choices: [{ id: '1', text: 'Lima' }],
  });
});

test('a shuffle is a permutation', () => {
  fc.assert(
    fc.property(fc.string(), fc.array(fc.nat(), { size: 'medium' }), (key, items) => {
      expect(seededShuffle(key)(items).sort()).toEqual(items.toSorted());
    }),
  );
});
