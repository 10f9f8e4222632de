import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applied, gainOf, reverted } from '#operations/regrades/changes.ts';
import { Policy } from '#operations/regrades/policy.ts';
import { applyStep, changesTo, ownRulings } from '#operations/regrades/rulings.ts';

const IDS = [1, 2, 3];
const byId = (value) =>
  fc.record(Object.fromEntries(IDS.map((id) => [id, value])), { requiredKeys: [] });
const earned = fc.constantFrom(0, 400, 1000).map((points) => ({
  outcome: points > 0 ? 'correct' : 'incorrect',
  points,
}));
const policy = fc.constantFrom(...Policy.options);
const anyGrades = fc
  .tuple(...IDS.map(() => fc.tuple(earned, fc.boolean())))
  .map((all) =>
    all.map(([own, isMarked], place) => ({ id: IDS[place], possible: 1000, ...own, isMarked })),
  );
const anyStep = fc.record({
  regrade: fc.record({
    versionId: fc.nat(2),
    policy,
    policies: byId(policy),
    onlyIfHigher: fc.boolean(),
    edition: fc.constantFrom(1, 2),
  }),
  rescores: byId(
    fc.oneof(
      fc.tuple(earned, fc.constantFrom(null, '1', '2')).map(([own, key]) => ({ ...own, key })),
      fc.constant('removed'),
    ),
  ),
});

test('after any others, a regrade leaves marks, settles at once, and is reverted exactly', () => {
  const property = fc.property(anyGrades, fc.array(anyStep), anyStep, (own, earlier, last) => {
    const markedIds = own.filter(({ isMarked }) => isMarked).map(({ id }) => id);
    const apply = (rulings, step) => applyStep(rulings, { ...step, markedIds }).rulings;
    const standing = earlier.reduce(apply, ownRulings(own));
    const before = applied(own, changesTo(own, standing));

    const rulings = apply(standing, last);
    const changes = changesTo(before, rulings);
    const after = applied(before, changes);
    expect(after.filter(({ isMarked }) => isMarked)).toEqual(
      own.filter(({ isMarked }) => isMarked),
    );
    expect(!last.regrade.onlyIfHigher || gainOf(changes) > 0 || changes.length === 0).toBe(true);
    expect(changesTo(after, apply(rulings, last))).toEqual([]);
    expect(reverted(after, changes)).toEqual(before);
  });
  fc.assert(property, { numRuns: 3000 });
});
