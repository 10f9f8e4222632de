import { formatPoints, wholePoints } from '#quiz/format/points.ts';
import type { Answer } from '#quiz/questions/contract.ts';
import { gradePaper, gradeQuestion, totalsOf } from '#quiz/scoring/grade.ts';
import { typeOf } from '#quiz/types/index.ts';
import type { Paper, PaperQuestion } from '#quiz/variants/paper.ts';
import { styled, table } from '../terminal.ts';
import { describeAnswer } from './answers.ts';
import { type Answers, headingOf } from './sitting.ts';

/** The player is the author, so even a hidden score is shown. */
export function printScores(paper: Paper, answers: Answers): void {
  const rows = paper.map((shown) => {
    const answer = answers.get(shown.question.id);
    const { outcome, points } = gradeQuestion(shown, answer);
    const isFull = points === wholePoints(shown.question.score);
    if (shown.key !== null && !(isFull && outcome === 'correct')) {
      console.log(`\n${styled('bold', headingOf(shown))}`);
      console.log(`  Your answer:  ${describeAnswer(shown.view, answer)}`);
      console.log(`  Right answer: ${describeAnswer(shown.view, shown.key)}`);
    }
    const words = { ...OUTCOMES, correct: isFull ? 'right' : 'partly right' };
    return [headingOf(shown), words[outcome], formatPoints(points), String(shown.question.score)];
  });

  const total = formatPoints(totalsOf(gradePaper(paper, answers)).score);
  const possible = paper.reduce((sum, { question }) => sum + question.score, 0);
  const heading = ['Question', 'Outcome', 'Points', 'Of'];
  const lines = table([heading, ...rows, ['Total', '', total, String(possible)]], 2);
  const isOuter = (index: number): boolean => index === 0 || index === lines.length - 1;
  console.log(
    `\n${lines.map((line, index) => (isOuter(index) ? styled('bold', line) : line)).join('\n')}`,
  );
}

const OUTCOMES = { incorrect: 'wrong', unanswered: 'unanswered', pending: 'for a teacher' };

/** By each question's file, as the Jutge toolkit writes it. */
export function toolkitResults(paper: Paper, answers: Answers): object {
  const results = paper.map((shown) => {
    const answer = answers.get(shown.question.id);
    const result = {
      userAnswer: inToolkitForm(shown, answer ?? null),
      correctAnswer: inToolkitForm(shown, shown.key),
      score: gradeQuestion(shown, answer).points / 100,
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
