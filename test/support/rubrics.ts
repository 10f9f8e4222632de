import type { Client, Exam, Student } from './client.ts';
import { ok } from './http.ts';
import { capital, essay, quizOf } from './quizzes.ts';
import { until } from './until.ts';

export const ITEMS = { 'States the law': 4, 'Gives an example': 6, 'Wrong units': -2 };

export const rubricOf = (items: Record<string, number>) =>
  Object.entries(items).map(([title, points]) => ({ title, points }));

/** An essay of 10 points with these items, or none, beside a capital of 90. */
export function essayQuiz(items: Record<string, number> | null = ITEMS, question = {}) {
  const written = { ...essay, score: 10, rubric: items ? rubricOf(items) : undefined, ...question };
  return quizOf({ essay: written, capital: { ...capital, score: 100 - written.score } });
}

export const answerPath = (student: Student) =>
  `/attempts/${student.id}/marks/${student.question('essay').id}`;

export const questionPath = (student: Student) =>
  `/exams/${student.exam.id}/marking/${student.question('essay').id}`;

/** Opens the student's essay, and saves a mark. `ticks` are titles. */
export async function markEssay(student: Student, mark, marker: Client = student.client) {
  const { stamp, rubric } = await marker.get(answerPath(student));
  const ticks = mark.ticks?.map((title) => rubric.find((item) => item.title === title).id);
  return ok(await marker.admin('PUT', answerPath(student), { stamp, ...mark, ticks }));
}

/** Waits until the newest version is checked, and the marks have followed it. */
export async function remarked({ client, id }: Exam) {
  await client.checked(id);
  await until(
    'the marks follow',
    async () => !(await client.get(`/exams/${id}/marking`)).remarking,
  );
}

export const essayPoints = (students: Student[]) =>
  Promise.all(
    students.map(async (each) => Number((await each.client.get(answerPath(each))).points)),
  );
