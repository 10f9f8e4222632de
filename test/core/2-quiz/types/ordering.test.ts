import fc from 'fast-check';
import { expect, test } from 'vitest';
import { creditFor, CREDITS } from '#quiz/questions/order-credit.ts';
import { ordering, Ordering } from '#quiz/types/ordering.ts';

/** `_` leaves a position open. */
function shareOf(credit: string, given: string, solution = 'abcde') {
  const written = { type: 'Ordering', text: '', label: '', items: [...solution], credit };
  const shown = ordering
    .instantiate(Ordering.parse(written), {})
    .show([[...solution].map((_, index) => index)]);
  const left = [...shown.view.items];
  const take = (letter) =>
    left.splice(
      left.findIndex(({ text }) => text === letter),
      1,
    )[0].id;
  const verdict = shown.judge([...given].map((letter) => (letter === '_' ? '' : take(letter))));
  return verdict.earned / verdict.possible;
}

test.for([
  ['next', 'bcdea', 3 / 4],
  ['next', 'ab___', 1 / 4],
  ['next_or_end', 'bcdea', 3 / 5],
  ['next_or_end', 'bacde', 3 / 5],
  ['neighbours', 'bcdea', 6 / 10],
  ['neighbours', 'acbde', 4 / 10],
  ['pairs', 'bcdea', 6 / 10],
  ['pairs', 'a_c__', 1 / 10],
  ['longest_ordered', 'acbde', 4 / 5],
  ['longest_ordered', 'edcba', 0],
  ['longest_run', 'acbde', 3 / 5],
  ['distance', 'bcdea', 12 / 20],
  ['distance', 'a____', 4 / 20],
] as const)('with the credit "%s", the order %s earns %d', ([credit, given, share]) => {
  expect(shareOf(credit, given)).toBe(share);
});

test.for(CREDITS)(
  'with "%s", equal items are interchangeable, and one item is in order',
  (credit) => {
    expect([shareOf(credit, 'abab', 'abab'), shareOf(credit, 'a', 'a')]).toEqual([1, 1]);
  },
);

test('only the right order earns everything, and none earns less than nothing', () => {
  const places = [0, 1, 2, 3, 4];
  const order = fc.shuffledSubarray(places, { minLength: places.length });
  fc.assert(
    fc.property(fc.constantFrom(...CREDITS), order, (credit, ranks) => {
      const [earned, possible] = creditFor(credit, ranks);
      expect(earned).toBeGreaterThanOrEqual(0);
      expect(earned >= possible).toBe(ranks.join() === places.join());
    }),
  );
});
