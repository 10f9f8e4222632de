import type { Database } from '#platform/db/database.ts';
import { typeOf } from '#quiz/types/index.ts';
import type { Exam } from '#records/exams/exam.ts';
import { type ItemStatistics, readItems } from '../statistics/items.ts';
import type { Cell } from './csv-line.ts';
import type { Part } from './report.ts';

/** A line for each question that a key marks, under Canvas's headings. */
export async function* itemAnalysis(db: Database, exam: Exam): AsyncGenerator<Part> {
  const { items: every, alpha } = await readItems({ db }, exam);
  const items = every.filter(({ question }) => typeOf(question.definition).markedBy === 'key');
  const shareOf = (students: number, all: number): number => (all === 0 ? 0 : students / all);
  const rightShare = ({ all }: ItemStatistics): number => shareOf(all.right, all.students);

  const columns = new Map<string, (item: ItemStatistics) => Cell>([
    ['Question Id', ({ question }) => question.id],
    ['Question Title', ({ question }) => question.title || question.file],
    ['Answered Student Count', ({ all }) => all.students],
    ['Top Student Count', ({ top }) => top.students],
    ['Middle Student Count', ({ middle }) => middle.students],
    ['Bottom Student Count', ({ bottom }) => bottom.students],
    ['Quiz Question Count', () => items.length],
    ['Correct Student Count', ({ all }) => all.right],
    ['Wrong Student Count', ({ all }) => all.students - all.right],
    ['Correct Student Ratio', rightShare],
    ['Wrong Student Ratio', ({ all }) => shareOf(all.students - all.right, all.students)],
    ['Correct Top Student Count', ({ top }) => top.right],
    ['Correct Middle Student Count', ({ middle }) => middle.right],
    ['Correct Bottom Student Count', ({ bottom }) => bottom.right],
    ['Variance', ({ variance }) => variance],
    ['Standard Deviation', ({ variance }) => Math.sqrt(variance)],
    ['Difficulty Index', rightShare],
    ['Alpha', () => alpha ?? 'N/A'],
    ['Point Biserial of Correct', ({ pointBiserial }) => pointBiserial],
  ]);
  const most = Math.max(0, ...items.map((item) => distractorsOf(item).length));
  for (let index = 0; index < most; index += 1) {
    const heading = `Point Biserial of Distractor ${index + 2}`;
    columns.set(heading, (item) => distractorsOf(item)[index]?.pointBiserial);
  }

  const lines = items.map((item) => ({
    cells: [...columns.values()].map((cellOf) => cellOf(item)),
  }));
  yield { lines: [{ cells: [...columns.keys()] }, ...lines], progress: 1 };
}

function distractorsOf({ choices }: ItemStatistics): ItemStatistics['choices'] {
  return choices.filter(({ isRight }) => isRight === false);
}
