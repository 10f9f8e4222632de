import { select } from '@inquirer/prompts';
import type { Answer } from '#quiz/questions/contract.ts';
import { asks, typeOf } from '#quiz/types/index.ts';
import { type Paper, type PaperQuestion, visibleScore } from '#quiz/variants/paper.ts';
import { counted, harmless, styled } from '../terminal.ts';
import { describeAnswer } from './answers.ts';
import { terminal } from './prompts.ts';

export type Answers = Map<number, Answer>;

/** Asks every question, and then lets the player change answers. Undefined after Ctrl-C. */
export async function sit(
  { title, statement }: { title: string; statement: string },
  paper: Paper,
): Promise<Answers | undefined> {
  console.log(`${styled('bold', harmless(title))}\n\n${harmless(statement).trim()}`);
  const answers: Answers = new Map();
  try {
    for (const shown of paper) await answer(shown, answers);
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

async function answer(shown: PaperQuestion, answers: Answers): Promise<void> {
  const { id } = shown.question;
  const score = visibleScore(shown.question);
  const worth = score === undefined ? '' : styled('dim', ` (${counted(score, 'point')})`);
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
