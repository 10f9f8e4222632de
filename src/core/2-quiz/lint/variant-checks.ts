import { type Finding, isError, warning } from '../format/problem.ts';
import { InvalidAnswer } from '../questions/contract.ts';
import type { Shuffle } from '../questions/shuffle.ts';
import type { Shown } from '../types/index.ts';
import type { Draw } from '../variants/draw.ts';

export { variableChecker } from './variable-checks.ts';

/** Answers the question with its own key, by the same code that reads and grades a student. */
export function proveKey({ instance }: Draw, shuffle: Shuffle): Finding[] {
  if (instance.findings.some(isError)) return [];
  if (earnsFullMarks(instance.show(instance.arrange(shuffle)))) return [];
  return [
    warning([], {
      code: 'key_not_full_marks',
      message: "The question's own key does not earn full marks.",
      remedy: 'Give it a key that a student can enter: an empty answer counts as unanswered.',
    }),
  ];
}

function earnsFullMarks(shown: Shown): boolean {
  if (shown.key === null) return true;
  try {
    const verdict = shown.judge(shown.read(shown.key));
    return verdict.kind === 'scored' && verdict.earned === verdict.possible;
  } catch (error) {
    if (error instanceof InvalidAnswer) return false;
    throw error;
  }
}
