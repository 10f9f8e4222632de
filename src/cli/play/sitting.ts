import { select } from '@inquirer/prompts';
import type { Answer } from '#quiz/questions/contract.ts';
import type { Section } from '#quiz/quizzes/outline.ts';
import { riskOf } from '#quiz/quizzes/quiz.ts';
import { asks, typeOf } from '#quiz/types/index.ts';
import { type Paper, type PaperQuestion, visibleScore } from '#quiz/variants/paper.ts';
import type { ToolkitRun } from '#quiz/variants/toolkit-run.ts';
import { counted, harmless, styled } from '../terminal.ts';
import { describeAnswer } from './answers.ts';
import { terminal } from './prompts.ts';

export type Answers = Map<number, Answer>;

/** Asks every question, and then lets the player change answers. Undefined after Ctrl-C. */
export async function sit(
  { title, statement, sections = [] }: ToolkitRun,
  paper: Paper,
): Promise<Answers | undefined> {
  console.log(`${styled('bold', harmless(title))}\n\n${harmless(statement).trim()}`);
  const answers: Answers = new Map();
  try {
    for (const [index, shown] of paper.entries()) {
      const { section = -1 } = shown.question;
      if (sections[section] && section !== paper[index - 1]?.question.section)
        introduce(sections[section]);
      await answer(shown, answers);
    }
    const asked = paper.filter(({ view }) => asks(view));
    for (let shown = await review(asked, answers); shown; shown = await review(asked, answers)) {
      await answer(shown, answers);
    }
    return answers;
  } catch (error) {
    if (error instanceof Error && error.name === 'ExitPromptError') return undefined;
    throw error;
  }
}

export function headingOf({ question, number }: PaperQuestion): string {
  return harmless(number ? `${number}. ${question.title || question.file}` : question.title);
}

function introduce({ title, statement, answer_any }: Section): void {
  const rule = answer_any && `Only your first ${counted(answer_any, 'answer')} here count.`;
  console.log(
    ['', styled('cyan', harmless(title)), harmless(statement).trim(), rule]
      .filter((line, index) => line || index === 0)
      .join('\n'),
  );
}

async function answer(shown: PaperQuestion, answers: Answers): Promise<void> {
  const { id } = shown.question;
  const score = visibleScore(shown.question);
  const { points, varies } = riskOf(shown.question);
  const terms = [
    score !== undefined && counted(score, 'point'),
    points > 0 && `a wrong answer costs ${varies ? 'up to ' : ''}${points / 100}`,
  ].filter(Boolean);
  const worth = terms.length > 0 ? styled('dim', ` (${terms.join('; ')})`) : '';
  console.log(
    `\n${styled('bold', headingOf(shown))}${worth}\n\n${harmless(shown.view.text).trim()}\n`,
  );

  const given = await typeOf(shown.view).ask(shown.view, terminal, answers.get(id));
  if (given === undefined) answers.delete(id);
  else answers.set(id, given);
}

function review(paper: Paper, answers: Answers): Promise<PaperQuestion | null> {
  console.log();
  const choices = paper.map((shown) => ({
    name: `${headingOf(shown)}: ${describeAnswer(shown.view, answers.get(shown.question.id))}`,
    short: headingOf(shown),
    value: shown,
  }));
  return select<PaperQuestion | null>({
    message: 'Review your answers',
    choices: [{ name: 'Finish, and see the scores', value: null }, ...choices],
    pageSize: 15,
  });
}
