import { add, type Estimate, isKnown, negate, sizeOf } from './estimates.ts';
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

export type Verdict = 'equal' | 'different' | 'undecided';

/** The bounds on rounding are of the first order, so a difference must be well beyond them. */
const MARGIN = 4;
/** A point counts only if rounding has left this much of the key's value. */
const PRECISION = 1e-5;
/** A key that is 0 has no size of its own to measure by. */
const ZERO_PRECISION = 1e-7;
const ENOUGH_POINTS = 12;
const FEWEST_POINTS = 3;
const [FEWEST_ROUNDS, MOST_ROUNDS] = [4, 10];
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
  const tally = { agreed: 0, agreedOnZero: 0, isKeyZero: true, differs: false, spent: 0 };

  function compareAt(point: Point): void {
    tally.spent += cost;
    const wanted = evaluate(key, point, forKey).value;
    if (!isKnown(wanted)) return;
    const { value, outside } = evaluate(student, point, forStudent);
    if (outside && needsWholeDomain) tally.differs = true;
    if (!isZero(wanted)) tally.isKeyZero = false;
    if (!isKnown(value)) return;

    const gap = add(value, negate(wanted));
    if (!isZero(gap)) tally.differs = true;
    else if (gap.error <= PRECISION * sizeOf(wanted)) tally.agreed++;
    else if (gap.error <= ZERO_PRECISION && !hasUnderflowed(wanted)) tally.agreedOnZero++;
  }

  function outsideAt(point: Point): Outcome['outside'] {
    tally.spent += cost;
    const ofKey = evaluate(key, point, forKey).outside;
    if (ofKey) return ofKey;
    const ofStudent = evaluate(student, point, forStudent).outside;
    return ofStudent && { ...ofStudent, step: ofStudent.step + keyParts.length };
  }

  const agreed = () => tally.agreed + (tally.isKeyZero ? tally.agreedOnZero : 0);
  const isOpen = () => !tally.differs && tally.spent < BUDGET;
  const verdict = (fewest: number): Verdict => {
    if (tally.differs) return 'different';
    return agreed() >= fewest ? 'equal' : 'undecided';
  };

  if (space.variables.length === 0) {
    compareAt(new Map());
    return verdict(1);
  }

  const perRound = pointsPerRound(space);
  for (let index = 0; index < MOST_ROUNDS * perRound && isOpen(); index++) {
    if (index >= FEWEST_ROUNDS * perRound && agreed() >= ENOUGH_POINTS) break;
    compareAt(pointAt(index, space, random));
  }

  for (let walk = 0; walk < WALKS && agreed() < ENOUGH_POINTS && isOpen(); walk++) {
    const steps = Math.min(WALK_STEPS * space.variables.length, BUDGET / cost / WALKS);
    const inside = walkInside(pointAt(walk * perRound, space, random), space, outsideAt, steps);
    for (let count = 0; inside && count < NEIGHBOURS && isOpen(); count++) {
      compareAt(pointNear(inside, space, random));
    }
  }
  return verdict(FEWEST_POINTS);
}

function isZero(value: Estimate): boolean {
  return sizeOf(value) <= MARGIN * value.error;
}

/** Tells `exp(-1000)`, which is too small for a double, from a true 0. */
function hasUnderflowed({ error }: Estimate): boolean {
  return error > 0 && error < 1e-200;
}
