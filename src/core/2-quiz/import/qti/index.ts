import type { Archive } from '../archive.ts';
import type { Bank } from '../bank.ts';
import { findContents } from './contents.ts';
import { Course } from './course.ts';
import { fillBank } from './outline.ts';

/** Canvas's QTI 1.2: each quiz, and each question bank that the quizzes leave out. Undefined if there is no QTI. */
export async function readQti(archive: Archive, encoding?: string): Promise<Bank[] | undefined> {
  const contents = await findContents(archive, encoding);
  if (!contents) return undefined;
  const course = new Course(contents.banks);
  const banks: Bank[] = [];
  for (const quiz of contents.quizzes) banks.push(await fillBank(quiz, course));
  for (const bank of course.banksLeftOver()) banks.push(await fillBank(bank, course));
  for (const note of contents.notes) banks[0]?.notes.add(note);
  return banks;
}
