import { isKnown } from './estimates.ts';
import { evaluate, type Outcome, type Point, type Setting } from './evaluate.ts';
import { type Expression, partsOf } from './expression.ts';
import {
  pointAt,
  pointNear,
  pointsPerRound,
  seededRandom,
  type Space,
  walkInside,
} from './points.ts';
import { Tally } from './tally.ts';

export type Verdict = 'equal' | 'different' | 'undecided';

const ENOUGH_POINTS = 12;
const FEWEST_POINTS = 3;
const [FEWEST_ROUNDS, MOST_ROUNDS] = [4, 10];
/** A key with a value at less than this share of the points has its domain searched for. */
const SCARCE = 0.25;
const [WALKS, WALK_STEPS, NEIGHBOURS] = [6, 400, 40];
/** In parts of expressions evaluated. It is counted, not timed, so that a busy server agrees. */
const BUDGET = 150_000;

/** Compares two expressions at seeded points where both have a value. */
export function compareAtPoints(
  student: Expression,
  key: Expression,
  space: Space,
  setting: Omit<Setting, 'hasFloats'>,
): Verdict {
  const keyParts = partsOf(key);
  const cost = keyParts.length + partsOf(student).length;
  // Who writes `ln|x|` cares about negative x, so there `ln(x)` must not be excused.
  const needsWholeDomain = keyParts.some((part) => part.kind === 'call' && part.name === 'abs');
  const forKey = { ...setting, hasFloats: true };
  const forStudent = { ...setting, hasFloats: false };
  const random = seededRandom();
  const tally = new Tally();
  let spent = 0;

  function compareAt(point: Point): void {
    spent += cost;
    const wanted = evaluate(key, point, forKey).value;
    if (!isKnown(wanted)) return;
    const { value, outside } = evaluate(student, point, forStudent);
    if (outside && needsWholeDomain) tally.differs = true;
    tally.record(value, wanted);
  }

  function outsideAt(point: Point): Outcome['outside'] {
    spent += cost;
    const ofKey = evaluate(key, point, forKey).outside;
    if (ofKey) return ofKey;
    const ofStudent = evaluate(student, point, forStudent).outside;
    return ofStudent && { ...ofStudent, step: ofStudent.step + keyParts.length };
  }

  const isOpen = () => !tally.differs && spent < BUDGET;
  const verdict = (fewest: number): Verdict => {
    if (tally.differs) return 'different';
    return tally.agreements >= fewest ? 'equal' : 'undecided';
  };

  if (space.variables.length === 0) {
    compareAt(new Map());
    return verdict(1);
  }

  const perRound = pointsPerRound(space);
  for (let index = 0; index < MOST_ROUNDS * perRound && isOpen(); index++) {
    if (index >= FEWEST_ROUNDS * perRound && tally.agreements >= ENOUGH_POINTS) break;
    compareAt(pointAt(index, space, random));
  }

  // An answer is not followed into a sliver of a wide key's domain, where `x` is as good as `sin x`.
  const walks = tally.keyPoints < MOST_ROUNDS * perRound * SCARCE ? WALKS : 0;
  for (let walk = 0; walk < walks && tally.agreements < ENOUGH_POINTS && isOpen(); walk++) {
    const steps = Math.min(WALK_STEPS * space.variables.length, BUDGET / cost / WALKS);
    const inside = walkInside(pointAt(walk * perRound, space, random), space, outsideAt, steps);
    for (let count = 0; inside && count < NEIGHBOURS && isOpen(); count++) {
      compareAt(pointNear(inside, space, random));
    }
  }
  return verdict(FEWEST_POINTS);
}
