import { exact, rounded } from './estimates.ts';
import { isFloat } from './evaluate.ts';
import { type Expression, partsOf, symbolsIn } from './expression.ts';
import { fingerprintOf } from './fingerprint.ts';
import { landmarksIn } from './points.ts';
import { compareAtPoints, type Verdict } from './sampling.ts';
import { countersIn, squaresI, unifySymbols } from './symbols.ts';

const REAL_CONSTANTS = new Map([
  ['π', rounded(Math.PI, 0, 0)],
  ['e', rounded(Math.E, 0, 0)],
]);
const WITH_IMAGINARY_UNIT = new Map([...REAL_CONSTANTS, ['i', exact(0, 1)]]);

/** Whether the two have the same value wherever both have one. docs/expressions.md has the rules. */
export function areEquivalent(typed: Expression, written: Expression): boolean {
  const [student, key] = unifySymbols(typed, written);
  const [ofStudent, ofKey] = [fingerprintOf(student), fingerprintOf(key)];
  if (ofStudent.remainder === null || ofKey.remainder === null) return false;
  if (ofStudent.remainder === ofKey.remainder) return true;

  const keyParts = partsOf(key);
  const parts = [...keyParts, ...partsOf(student)];
  const symbols = symbolsIn(parts);
  const mayBeImaginary = symbols.has('i') && !squaresI(keyParts);
  const isExact = ofStudent.isRational && ofKey.isRational && !keyParts.some(isFloat);
  if (isExact && !mayBeImaginary) return false;

  const counters = countersIn(parts);
  const landmarks = landmarksIn(parts);

  function compare(constants: typeof REAL_CONSTANTS, isComplex: boolean): Verdict {
    const variables = [...symbols].filter((name) => !constants.has(name)).sort();
    const over = (whole: Set<string>) =>
      compareAtPoints(student, key, { variables, whole, landmarks }, { constants, isComplex });
    const verdict = over(new Set());
    // `(-1)^n` and `n!` have values at whole numbers only.
    return verdict === 'undecided' && counters.size > 0 ? over(counters) : verdict;
  }

  // What holds for any real `i` holds for a current, an index and the imaginary unit alike.
  const overReals = compare(REAL_CONSTANTS, false);
  if (overReals === 'equal') return true;
  if (mayBeImaginary) return compare(WITH_IMAGINARY_UNIT, true) === 'equal';
  return overReals === 'undecided' && compare(REAL_CONSTANTS, true) === 'equal';
}
