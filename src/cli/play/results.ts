import { formatPoints } from '#quiz/format/points.ts';
import type { Answer } from '#quiz/questions/contract.ts';
import { gradePaper, totalsOf } from '#quiz/scoring/grade.ts';
import { floorOf, scoreOf } from '#quiz/scoring/score.ts';
import { typeOf } from '#quiz/types/index.ts';
import type { Paper, PaperQuestion } from '#quiz/variants/paper.ts';
import type { ToolkitRun } from '#quiz/variants/toolkit-run.ts';
import { harmless, styled, table } from '../terminal.ts';
import { describeAnswer } from './answers.ts';
import { type Answers, headingOf } from './sitting.ts';

/** The player is the author, so even a hidden score is shown. */
export function printScores(run: ToolkitRun, paper: Paper, answers: Answers): void {
  const grades = gradePaper(paper, answers, run.sections);
  const rows = paper.map((shown, index) => {
    const { outcome = 'unanswered', points = 0, possible = 0, isSpare } = grades[index] ?? {};
    const isFull = points === possible && outcome === 'correct';
    if (!isSpare && (shown.feedback || (shown.key !== null && !isFull)))
      printSolution(shown, answers.get(shown.question.id));
    const words = { ...OUTCOMES, correct: isFull ? 'right' : 'partly right' };
    return [
      headingOf(shown),
      isSpare ? 'not counted' : words[outcome],
      formatPoints(points),
      String(possible / 100),
    ];
  });
  const sections = (run.sections ?? []).map(({ title }, section) => {
    const { score, possible } = totalsOf(
      grades.filter((_, index) => paper[index]?.question.section === section),
    );
    return [
      harmless(title || `Section ${section + 1}`),
      '',
      formatPoints(score),
      String(possible / 100),
    ];
  });
  const total = formatPoints(scoreOf({ grades, fudge: null, floor: floorOf(run.min_score) }));
  const heading = ['Question', 'Outcome', 'Points', 'Of'];
  const lines = table(
    [heading, ...rows, ...sections, ['Total', '', total, String(totalsOf(grades).possible / 100)]],
    2,
  );
  const isOuter = (index: number): boolean => index === 0 || index > rows.length;
  console.log(
    `\n${lines.map((line, index) => (isOuter(index) ? styled('bold', line) : line)).join('\n')}`,
  );
}

function printSolution(shown: PaperQuestion, answer: Answer | undefined): void {
  console.log(`\n${styled('bold', headingOf(shown))}`);
  console.log(`  Your answer:  ${describeAnswer(shown.view, answer)}`);
  if (shown.key !== null) console.log(`  Right answer: ${describeAnswer(shown.view, shown.key)}`);
  if (shown.feedback) console.log(`  ${harmless(shown.feedback).trim()}`);
}

const OUTCOMES = { incorrect: 'wrong', unanswered: 'unanswered', pending: 'for a teacher' };

/** By each question's file, as the Jutge toolkit writes it. */
export function toolkitResults(run: ToolkitRun, paper: Paper, answers: Answers): object {
  const grades = gradePaper(paper, answers, run.sections);
  const results = paper.map((shown, index) => {
    const answer = answers.get(shown.question.id);
    const result = {
      userAnswer: inToolkitForm(shown, answer ?? null),
      correctAnswer: inToolkitForm(shown, shown.key),
      score: (grades[index]?.points ?? 0) / 100,
    };
    return [shown.question.file, result] as const;
  });
  return Object.fromEntries(results);
}

/** The toolkit names a choice by its index in the run, and all else by its text. */
function inToolkitForm({ view }: PaperQuestion, answer: Answer | null): unknown {
  if (answer === null) return null;
  if (!('choices' in view)) return typeOf(view).spellOut(view, answer);
  const indexOf = (id: string): number => view.choices.findIndex((choice) => choice.id === id);
  return typeof answer === 'string' ? indexOf(answer) : Object.values(answer).map(indexOf);
}
