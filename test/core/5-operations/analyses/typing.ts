import type { Exam, Student } from '../../../support/client.ts';
import { ok } from '../../../support/http.ts';
import { quizOf } from '../../../support/quizzes.ts';
import { until } from '../../../support/until.ts';

/** A quiz of one question, `q`, whose blank is X. With a script, its context shows `$n`. */
export function blankQuiz(X: object, script?: string) {
  const context = script ? 'For `$n`: X' : 'It is X';
  return quizOf({ q: { type: 'FillIn', context, items: { X }, script } });
}

/** A graded student, who typed this text, or what they made of the `$n` that they saw. */
export async function typing(exam: Exam, text: string | ((n: number) => unknown), fields = {}) {
  const student = await exam.begin(fields);
  const { id, context } = student.question('q');
  const X = typeof text === 'string' ? text : String(text(Number(/`(.*)`/.exec(context)[1])));
  ok(await student.save({ [id]: { X } }));
  await student.finish();
  return student;
}

export async function allTyping(exam: Exam, texts: Parameters<typeof typing>[1][], fields = {}) {
  const students: Student[] = [];
  for (const text of texts) students.push(await typing(exam, text, fields));
  return students;
}

export function askForGroups({ client, id }: Exam, question = 'q') {
  return client.admin('GET', `/exams/${id}/answer-groups?question=${question}`);
}

export function groupsOf(exam: Exam, question = 'q') {
  return until('the answers are grouped', async () => {
    const answer = await askForGroups(exam, question);
    return answer.status !== 202 && ok(answer);
  });
}

/** As `answer count`, with a star for a right one. */
export async function linesOf(exam: Exam) {
  const { results } = await groupsOf(exam);
  return results.map(
    ({ answer, count, is_correct }) => `${is_correct ? '*' : ''}${answer} ${count}`,
  );
}

export function askToAccept({ client, id }: Exam, group: { id: string }) {
  const body = { question: 'q', group: group.id };
  return client.admin('POST', `/exams/${id}/answer-groups/accept`, body);
}

/** Accepts a group, and answers with the preview that follows. */
export async function accept(exam: Exam, group: { id: string }) {
  const { number } = ok(await askToAccept(exam, group));
  const { state, problems } = await exam.client.checked(exam.id);
  if (state !== 'published') throw new Error(`Rejected: ${JSON.stringify(problems)}`);
  const { regrade_id } = await exam.client.get(`/exams/${exam.id}/versions/${number}`);
  return exam.client.regradeEnded(regrade_id);
}

export async function groupNamed(exam: Exam, answer: string) {
  return (await groupsOf(exam)).results.find((each) => each.answer === answer && !each.is_correct);
}

/** The places among the students of those whose score a regrade changes. None may lose. */
export function gainersOf({ rows }, students: Student[]) {
  const changed = rows.filter((row) => row.score_after !== row.score_before);
  if (changed.some((row) => Number(row.score_after) < Number(row.score_before)))
    throw new Error('Somebody lost points.');
  return changed.map((row) => students.findIndex(({ id }) => id === row.attempt_id));
}
