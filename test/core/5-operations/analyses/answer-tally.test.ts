import { expect, test } from 'vitest';
import { AnswerTally } from '#operations/analyses/answer-tally.ts';

const SOURCE = { language: null };
const placing = (blank: string, form: string, rest = {}) => ({
  ...{ blank, form, label: form, share: 0, isOutdated: false },
  keyFor: () => expect.unreachable(),
  ...rest,
});
const finish = (tally: AnswerTally) => tally.finish(() => Promise.resolve());

test('each blank lists its 50 largest groups, and every other answer is counted as left out', async () => {
  const tally = new AnswerTally();
  tally.add(placing('Y', 'alone'), SOURCE);
  for (let index = 0; index < 25_000; index++) tally.add(placing('X', `text ${index}`), SOURCE);
  for (const form of ['text 900', 'text 900']) tally.add(placing('X', form), SOURCE);
  for (const form of ['half', 'half']) tally.add(placing('X', form, { relation: form }), SOURCE);

  const { listed, leftOut } = await finish(tally);
  expect(listed.slice(0, 3).map(({ first, count }) => [first.form, count])).toEqual([
    ['text 900', 3],
    ['half', 2],
    ['alone', 1],
  ]);
  expect([listed.length, leftOut]).toEqual([51, { groups: 24_951, answers: 24_951 }]);
});

test('an answer that fits two groups counts in both, but starts no second one', async () => {
  const tally = new AnswerTally();
  tally.add(placing('X', 'whole'), SOURCE);
  for (const form of ['tenths', 'hundredths'])
    tally.add(placing('X', form, { isGuest: true }), SOURCE);
  tally.add(placing('X', 'tenths'), SOURCE);
  const { listed } = await finish(tally);
  expect(listed.map(({ first, count }) => `${first.form} ${count}`)).toEqual([
    'tenths 2',
    'whole 1',
  ]);
});
