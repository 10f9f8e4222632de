// What adding, changing and removing one of Canvas's questions does to a quiz.

import { type Queryable, sql } from '#platform/db/database.ts';
import { found, invalid } from '#platform/errors.ts';
import { editQuestion } from '#quiz/editing/canvas-edit.ts';
import { changeEntry } from '#quiz/editing/entries.ts';
import { insertSlot, type Slot, writeLayout } from '#quiz/editing/layout.ts';
import type { FileChanges } from '#quiz/editing/merge.ts';
import { addQuestion, freeFileName, inSequence, removeQuestion } from '#quiz/editing/questions.ts';
import type { QuizFiles } from '#quiz/files/collect.ts';
import { type CanvasFields, NO_FIELDS } from '#quiz/import/canvas/fields.ts';
import type { Texts } from '#quiz/import/canvas/texts.ts';
import { writeQuestion } from '#quiz/import/canvas/write.ts';
import { questionYaml } from '#quiz/import/question-folder.ts';
import { findQuestion } from '#quiz/quizzes/quiz.ts';
import { asks } from '#quiz/types/index.ts';
import type { Exam } from '#records/exams/exam.ts';
import { QuestionFile } from '#records/exams/versions.ts';
import type { Change } from './author.ts';
import type { Manuscript } from './manuscript.ts';

export interface QuestionWishes {
  title?: string;
  score?: number;
  /** From 1, within its group if it has one. */
  position?: number;
  /** Null takes it out of its group. */
  groupId?: number | null;
  fields: Partial<CanvasFields>;
}

/** Of every version, and with the passages. */
export async function listAllQuestionFiles(db: Queryable, exam: Exam): Promise<string[]> {
  const rows = await db.all(
    QuestionFile,
    sql`select id, file from questions where exam_id = ${exam.id}`,
  );
  return rows.map(({ file }) => file);
}

export async function planNew(
  { files, slots, shuffles }: Manuscript,
  wishes: QuestionWishes,
  texts: Texts,
  formerFiles: string[],
): Promise<Change & { file: string }> {
  const { title = 'Question', score = 1 } = wishes;
  const { content, script } = await writeQuestion(
    { ...NO_FIELDS, ...wishes.fields },
    texts,
    shuffles,
  );
  const file = freeFileName(files, title, formerFiles);
  const entry = { file, title, score: content.type === 'Text' ? undefined : String(score) };
  const after = placed(slots, file, wishes);
  const changes = inSequence(files, [
    () => new Map(texts.newImages()),
    (all) => addQuestion(all, entry, { yaml: questionYaml(content, texts.notes), script }),
    (all) => writeLayout(all, slots, after),
  ]);
  return { file, files: changes, slots: after };
}

export async function planEdit(
  { files, quiz, slots, shuffles }: Manuscript,
  id: number,
  wishes: QuestionWishes,
  texts: Texts,
): Promise<Change> {
  const question = found('question', findQuestion(quiz, id));
  const { file } = question;
  const { language } = quiz;
  const edited = await editQuestion(question, wishes.fields, { files, language, texts, shuffles });
  const after = placed(slots, file, wishes);
  const group = after.find((slot) => slot.files.includes(file))?.group;
  const { score = question.score, title, fields } = wishes;
  if (group && score !== question.score && score !== group.score)
    throw invalid(
      'bad_field',
      '"points_possible" of a grouped question is its group\'s "question_points".',
    );

  const willAsk = fields.type ? fields.type !== 'text_only_question' : asks(question.definition);
  const isWorthSame = score === question.score && willAsk === asks(question.definition);
  const entry = {
    file,
    language: language ?? undefined,
    title: title === question.title ? undefined : title,
    score: group || isWorthSame ? undefined : willAsk ? String(score) : '',
  };
  // It must have left its pool before it can have a score of its own.
  const changes = inSequence(files, [
    () => new Map([...edited, ...texts.newImages()]),
    (all) => writeLayout(all, slots, after),
    (all) => changeEntry(all, entry),
  ]);
  return { files: changes, slots: after };
}

export function planRemoval({ files, slots }: Manuscript, removed: string[]): Change {
  const steps = removed.map((file) => (all: QuizFiles) => removeQuestion(all, file));
  const after = without(slots, removed);
  const lowerPicks = (all: QuizFiles): FileChanges => writeLayout(all, slots, after);
  return { files: inSequence(files, [...steps, lowerPicks]), slots: after };
}

function without(slots: Slot[], removed: string[]): Slot[] {
  return slots
    .map((slot) => ({ ...slot, files: slot.files.filter((file) => !removed.includes(file)) }))
    .filter(({ files, group }) => group ?? files.length > 0);
}

function placed(slots: Slot[], file: string, wishes: QuestionWishes): Slot[] {
  const home = slots.find(({ files }) => files.includes(file));
  const { groupId = home?.group?.id ?? null, position } = wishes;
  const place = position === undefined ? undefined : Math.max(position - 1, 0);
  if (home && groupId === (home.group?.id ?? null)) {
    const present = home.group ? home.files.indexOf(file) : slots.indexOf(home);
    if ((place ?? present) === present) return slots;
  }

  const others = without(slots, [file]);
  const target = others.find(({ group }) => group?.id === groupId);
  if (target) target.files.splice(place ?? target.files.length, 0, file);
  else if (groupId === null) insertSlot(others, { files: [file] }, place);
  else throw invalid('bad_field', '"quiz_group_id" is not a group of this quiz.');
  return others;
}
