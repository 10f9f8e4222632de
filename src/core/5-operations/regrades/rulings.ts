// A question's points follow from what its own key gave, and from the regrades in force, in their
// order. No step reads an earlier result, so leaving a regrade out is all that an undo has to do.
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import type { Answer } from '#quiz/questions/contract.ts';
import type { SkipReason } from '#quiz/questions/rekeying.ts';
import type { QuestionGrade } from '#quiz/scoring/grade.ts';
import { type Change, Earned, isSameEarning, Skip } from './changes.ts';
import { isNamed, policyFor, type Terms, weighsKey } from './policy.ts';

/** A key in the ids that the student saw. Null stands for that of the attempt's own version. */
const Key = z.custom<Answer | null>();

/** By question id. */
export const Keys = z.record(z.string(), Key);
export type Keys = z.infer<typeof Keys>;

const Rescore = Earned.extend({ key: Key });
export type Rescore = z.infer<typeof Rescore>;

/** By question id, what a version's key gives an attempt. Unchanged questions are left out. */
export const Rescores = z.record(z.string(), z.union([Rescore, Skip.shape.reason]));
export type Rescores = z.infer<typeof Rescores>;

/** One regrade, as it met one attempt. */
export interface Step {
  regrade: Terms;
  rescores: Rescores;
  /** A teacher had marked these, so they had no say in whether the total rose. */
  markedIds: readonly number[];
}

/** Where one question of one attempt stands, a teacher's mark aside. */
export interface Ruling {
  /** By the attempt's own key. */
  own: QuestionGrade;
  earned: Earned;
  /** The last key that was weighed. Until another comes, the ruling holds. */
  weighed: Rescore;
  /** What the review shows. Undefined until a regrade has put one in force. */
  key?: Answer | null;
  isFullCredit?: boolean;
  /** The version whose key `only_if_higher` has kept from this attempt. */
  sparedFrom?: number;
}

export interface Outcome {
  rulings: Ruling[];
  skips: Skip[];
}

export function ownRulings(grades: readonly QuestionGrade[]): Ruling[] {
  return grades.map((own) => ({ own, earned: own, weighed: byOwnKey(own) }));
}

export function applyStep(before: readonly Ruling[], step: Step): Outcome {
  const skips: Skip[] = [];
  const pairs = before.map((old) => {
    const next = rule(old, step);
    if (typeof next === 'string') skips.push({ id: old.own.id, reason: next });
    return { old, next: typeof next === 'string' ? old : next };
  });

  const { onlyIfHigher, versionId } = step.regrade;
  const isSpared = onlyIfHigher && gainOf(pairs, step.markedIds) <= 0;
  const rulings = pairs.map(({ old, next }) =>
    isSpared && !isSameEarning(old.earned, next.earned)
      ? { ...old, weighed: next.weighed, key: next.key, sparedFrom: versionId }
      : next,
  );
  return { rulings, skips };
}

/** What it takes to bring an attempt's grades in line with the rulings. Marks and comments stay. */
export function changesTo(grades: readonly QuestionGrade[], rulings: readonly Ruling[]): Change[] {
  const earnings = new Map(rulings.map(({ own, earned }) => [own.id, earned]));
  return grades.flatMap((before) => {
    const earned = earnings.get(before.id);
    if (!earned || before.isMarked || isSameEarning(before, earned)) return [];
    return { before, after: { ...before, outcome: earned.outcome, points: earned.points } };
  });
}

export function keysOf(rulings: readonly Ruling[]): Keys {
  const keys: Keys = {};
  for (const { own, key } of rulings) if (key !== undefined) keys[own.id] = key;
  return keys;
}

function rule(ruling: Ruling, { regrade, rescores }: Step): Ruling | SkipReason {
  const { own, earned } = ruling;
  if (own.isOptional) return ruling;
  const policy = policyFor(regrade, own.id);
  if (policy === 'full_credit')
    return { ...ruling, earned: { outcome: 'correct', points: own.possible }, isFullCredit: true };
  if (!weighsKey(regrade, own.id)) return ruling;

  const rescore = rescores[own.id] ?? byOwnKey(own);
  const keepsCredit = ruling.isFullCredit && !liftsFullCredit(regrade, own.id);
  if (typeof rescore === 'string') return keepsCredit || policy === 'no_regrade' ? ruling : rescore;
  if (!reopens(regrade, ruling, rescore)) return ruling;

  const weighed = { ...ruling, weighed: rescore, sparedFrom: undefined };
  if (policy === 'no_regrade') return weighed;
  if (keepsCredit) return { ...weighed, key: rescore.key };
  const keepsPoints = policy === 'current_and_previous_correct' && rescore.points <= earned.points;
  return { own, earned: keepsPoints ? earned : rescore, weighed: rescore, key: rescore.key };
}

/** Whether a regrade decides a question afresh, or lets the last decision hold. */
function reopens(regrade: Terms, ruling: Ruling, rescore: Rescore): boolean {
  const { own, earned, weighed, sparedFrom } = ruling;
  if (regrade.edition === 1 || isNamed(regrade, own.id)) return true;
  // Regrading by the same version again, and naming nothing, can have no other purpose.
  const isRepeat = sparedFrom === regrade.versionId && Object.keys(regrade.policies).length === 0;
  if (isRepeat || !isDeepStrictEqual(weighed.key, rescore.key)) return true;
  // Another penalty is not another key, so an answer that was let stand as right stays so.
  const isStillWrong = weighed.outcome === 'incorrect' && rescore.outcome === 'incorrect';
  return !isSameEarning(weighed, rescore) && !(isStillWrong && earned.outcome === 'correct');
}

/** Full credit rests on no key, so no change of key ends it. */
export function liftsFullCredit({ edition, policies }: Terms, questionId: number): boolean {
  return edition > 1 && policies[questionId] === 'current_correct_only';
}

function byOwnKey({ outcome, points }: QuestionGrade): Rescore {
  return { outcome, points, key: null };
}

function gainOf(pairs: { old: Ruling; next: Ruling }[], markedIds: readonly number[]): number {
  return pairs
    .filter(({ old }) => !markedIds.includes(old.own.id))
    .reduce((gain, { old, next }) => gain + next.earned.points - old.earned.points, 0);
}
