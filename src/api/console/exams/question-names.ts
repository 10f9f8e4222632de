import type { Exam } from '#records/exams/exam.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import type { Core } from '../../../core/core.ts';

/** Names a question by its title in the published version, beside the file that the API knows it by. */
export async function questionNamer(
  { db }: Core,
  { publishedVersionId: versionId }: Exam,
): Promise<(file: string) => string> {
  const quiz = versionId === null ? undefined : await getQuiz(db, { versionId, language: null });
  return (file) => {
    const title = quiz?.questions.find((question) => question.file === file)?.title;
    return title && title !== file ? `${title} (${file})` : file;
  };
}

export function editorPath({ id }: Pick<Exam, 'id'>, file: string): string {
  return `/admin/exams/${id}/questions/edit?file=${encodeURIComponent(file)}`;
}
