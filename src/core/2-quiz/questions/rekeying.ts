import {
  type Answer,
  type InstanceOf,
  InvalidAnswer,
  type Layout,
  type ShownOf,
  type Verdict,
} from './contract.ts';
import { inOrder } from './options.ts';
import { pairTexts } from './pairing.ts';

export const SKIP_REASONS = {
  marked: 'A teacher has marked it, and the mark stays.',
  removed: 'The new version no longer has this question.',
  script_failed: 'The new version gives no sound question for this seed.',
  other_problem: 'The new version would have shown this student another problem.',
  unmapped_answer:
    'The answer names an option that cannot be found with certainty in the new version.',
} as const;

export type SkipReason = keyof typeof SKIP_REASONS;

/** Judges an answer to the question as it was seen, by the corrected key. The key is in the seen ids. */
export type Rejudge = (
  layout: Layout,
  answer: Answer | undefined,
) => { verdict: Verdict; key: Answer | null } | SkipReason;

export function judged(shown: ShownOf<unknown>, answer: Answer | undefined): ReturnType<Rejudge> {
  try {
    return {
      verdict: answer === undefined ? { kind: 'unanswered' } : shown.judge(answer),
      key: shown.key,
    };
  } catch (error) {
    if (error instanceof InvalidAnswer) return 'unmapped_answer';
    throw error;
  }
}

/** Every item must have its partner. The corrected question is then shown in the student's order. */
export function rekeyLists(
  lists: [seen: string[], now: string[]][],
  corrected: InstanceOf<unknown, unknown>,
): Rejudge | SkipReason {
  const pairs = lists.map(([seen, now]) =>
    pairTexts(seen, now).filter((index) => index !== undefined),
  );
  const isWhole = lists.every(
    ([seen, now], list) => seen.length === now.length && pairs[list]?.length === now.length,
  );
  if (!isWhole) return 'other_problem';
  return (layout, answer) =>
    judged(corrected.show(pairs.map((partners, list) => inOrder(partners, layout[list]))), answer);
}
