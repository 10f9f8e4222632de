// Changes for callers who expect the outcome in the answer itself, as Canvas's clients do.

import { setTimeout as sleep } from 'node:timers/promises';
import { stringify } from 'yaml';
import { type Database, sql } from '#platform/db/database.ts';
import { conflict, invalid, Refusal } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { writeLayout } from '#quiz/editing/layout.ts';
import { type FileChanges, withChanges } from '#quiz/editing/merge.ts';
import { checkQuizSize, type QuizFiles } from '#quiz/files/collect.ts';
import { loadQuiz } from '#quiz/files/load.ts';
import { isError, type Problem } from '#quiz/format/problem.ts';
import { YAML_STYLE } from '#quiz/import/question-folder.ts';
import type { Course } from '#tenancy/accounts/courses.ts';
import { type Actor, audit } from '#tenancy/audit/audit.ts';
import { type Exam, type ExamChanges, getExam } from '#records/exams/exam.ts';
import { getVersion, storeVersionFiles, type Version } from '#records/exams/versions.ts';
import { isDraft, keepDraft } from './drafts.ts';
import { type Authoring, findManuscript, type Manuscript } from './manuscript.ts';
import { inTurn, storeEdit } from './revise.ts';
import { applySettings, withoutSecrets } from './settings.ts';

const CHECK_WAIT_MS = 45_000;
const POLL_MS = 40;

/** What is left out stays. */
export interface Change extends Partial<Authoring> {
  /** Without them, the files follow `slots`. */
  files?: FileChanges;
}

interface Beginning {
  statement: string;
  images: QuizFiles;
  shuffles: boolean;
  settings: ExamChanges;
}

/** Makes an exam that has no question yet. */
export function beginQuiz(
  parts: Uses<'db' | 'queues'>,
  actor: Actor,
  course: Course,
  { statement, images, shuffles, settings }: Beginning,
): Promise<Exam> {
  // Canvas shows a question's name to teachers alone, so it may give the answer away.
  const outline = {
    title: settings.title,
    statement: statement || undefined,
    total: 1,
    hide_titles: true,
  };
  const files = new Map([['quiz.yml', Buffer.from(stringify(outline, YAML_STYLE))], ...images]);
  const { translations, problems } = loadQuiz(files);
  const quizzes = translations.map(({ quiz }) => quiz);
  if (!isDraft(quizzes, problems)) throw rejection(problems);

  return parts.db.transaction(async (tx) => {
    const examId = await tx.id(sql`
      insert into exams (institute_id, course_id) values (${course.instituteId}, ${course.id}) returning id`);
    const id = await tx.id(sql`
      insert into exam_versions (exam_id, number, authoring)
      values (${examId}, 1, ${JSON.stringify({ slots: [], shuffles } satisfies Authoring)}) returning id`);
    await storeVersionFiles(tx, id, files);
    await keepDraft(tx, { id, examId }, quizzes);
    await applySettings(parts, tx, examId, settings);
    const exam = await getExam(tx, examId);
    await audit(tx, actor, 'exam.created', exam, { ...withoutSecrets(settings), version: 1 });
    return exam;
  });
}

/** Makes a version and waits for its check. `plan` runs again if someone else was quicker. */
export async function authorQuiz(
  parts: Uses<'db' | 'queues'>,
  actor: Actor,
  { id: examId }: Exam,
  plan: (manuscript: Manuscript) => Change | Promise<Change>,
): Promise<Manuscript> {
  const { db } = parts;
  const made = await inTurn(db, examId, async (exam) => {
    const manuscript = await getManuscript(db, exam);
    const { files, slots, shuffles } = manuscript;
    const change = await plan({ ...manuscript, slots: structuredClone(slots) });
    const authoring = { slots: change.slots ?? slots, shuffles: change.shuffles ?? shuffles };
    const changes = change.files ?? writeLayout(files, slots, authoring.slots);
    if (changes.size === 0 && JSON.stringify(authoring) === JSON.stringify({ slots, shuffles }))
      return { unchanged: manuscript };
    checkQuizSize(withChanges(files, changes));

    return db.transaction(async (tx) => {
      const edit = { actor, exam, changes, fromVersionId: manuscript.versionId, previewsFor: null };
      const version = await storeEdit(parts, tx, edit);
      if (!version) return undefined;
      // Results need a published version, so a quiz that someone has sat cannot become a draft.
      await tx.run(sql`
        update exam_versions set authoring = ${JSON.stringify(authoring)},
          may_be_draft = not exists (select from attempts where exam_id = ${examId} and origin <> 'preview')
        where id = ${version.id}`);
      return { version };
    });
  });
  if ('unchanged' in made) return made.unchanged;

  const { id, state, problems } = await checked(db, made.version);
  const isKept = sql`select from exam_versions where id = ${id} and draft is not null`;
  if (state === 'rejected' && !(await db.run(isKept))) throw rejection(problems);
  return getManuscript(db, await getExam(db, examId));
}

export async function getManuscript(db: Database, exam: Exam): Promise<Manuscript> {
  const manuscript = await findManuscript(db, exam);
  if (manuscript) return manuscript;
  const message = `The quiz cannot be changed: its upload is ${exam.latestState}, and none is published.`;
  throw conflict('exam_not_published', message);
}

async function checked(db: Database, { examId, number }: Version): Promise<Version> {
  for (const givesUpAt = performance.now() + CHECK_WAIT_MS; performance.now() < givesUpAt;) {
    await sleep(POLL_MS);
    const version = await getVersion(db, examId, number);
    if (version.state !== 'checking') return version;
  }
  const message = `The change is stored as version ${number}, and waits for a worker's check. Do not send it again.`;
  throw new Refusal('unavailable', 'no_worker', message);
}

function rejection(problems: Problem[]): Refusal {
  const errors = problems.filter(isError).slice(0, 3);
  const reasons = errors.map(({ file, message, remedy }) => `${file}: ${message} ${remedy}`);
  return invalid('bad_quiz', `The quiz would not pass its check. ${reasons.join(' ')}`);
}
