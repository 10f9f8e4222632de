import { percent } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import type { Prose } from '../text/prose.ts';

export interface Answer {
  /** Markdown for a choice, and bare text for a key or an option. */
  text: string;
  /** The share that it earns, from -1 to 1. */
  fraction: number;
  /** In Markdown. */
  feedback?: string;
}

/** Moodle's menu has thirds, sixths, sevenths and ninths, which files round in many ways. */
const DENOMINATORS = [3, 6, 7, 9];
const ROUNDING = 1e-4;

export const isAbout = (a: number, b: number): boolean => Math.abs(a - b) < ROUNDING;

export function weightOf(fraction: number): string {
  const parts = DENOMINATORS.find((each) => isAbout(Math.round(fraction * each) / each, fraction));
  const isRound = isAbout(Math.round(fraction * 100) / 100, fraction);
  return parts && !isRound ? `${Math.round(fraction * parts)}/${parts}` : percent(fraction);
}

export function sumOfRight(answers: Answer[]): number {
  return answers.reduce((sum, { fraction }) => sum + Math.max(fraction, 0), 0);
}

/** Makes the best reply earn full marks. With `ticks`, that is all the right answers together. */
export function reachingFullMarks<Each extends Answer>(
  prose: Prose,
  answers: Each[],
  { ticks = false } = {},
): Each[] {
  if (answers.some(({ fraction }) => !(Math.abs(fraction) < 1 + ROUNDING)))
    throw new Unsupported('The grade of an answer is not between -100% and 100%.');
  const best = ticks
    ? sumOfRight(answers)
    : answers.reduce((most, { fraction }) => Math.max(most, fraction), 0);
  if (best === 0) throw new Unsupported('No answer is marked as right.');
  const fallsShort = best < 1 - ROUNDING;
  if (fallsShort)
    prose.note('No answer earns full marks in the source. The shares are raised until one does.');
  return answers.map((answer) => {
    const raised = fallsShort && answer.fraction > 0 ? answer.fraction / best : answer.fraction;
    return { ...answer, fraction: isAbout(Math.abs(raised), 1) ? Math.sign(raised) : raised };
  });
}

/** Choices as they can be offered: none empty, none twice, and with full marks within reach. */
export function offered(prose: Prose, answers: Answer[], { ticks = false } = {}): Answer[] {
  const byText = new Map<string, Answer>();
  for (const answer of answers) {
    const text = answer.text.normalize('NFC').trim();
    if (text === '') {
      if (answer.fraction > 0) throw new Unsupported('A right choice has nothing to show.');
      continue;
    }
    const twin = byText.get(text);
    if (twin) prose.note('A choice that is written twice is offered once, at the better grade.');
    const better = twin && twin.fraction >= answer.fraction ? twin : answer;
    const isRightTwice = ticks && twin && twin.fraction > 0 && answer.fraction > 0;
    byText.set(
      text,
      isRightTwice ? { ...better, fraction: Math.min(1, twin.fraction + answer.fraction) } : better,
    );
  }
  return reachingFullMarks(prose, [...byText.values()], { ticks });
}

/** Whether the right ticks share the marks equally, and each wrong one cancels a right one. */
export function ticksCancel(answers: Answer[]): boolean {
  const each = 1 / answers.filter(({ fraction }) => fraction > 0).length;
  return answers.every(({ fraction }) => isAbout(Math.abs(fraction), each));
}
