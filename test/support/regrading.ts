import type { Exam } from './client.ts';
import { ok } from './http.ts';
import { capital, choices, evens, idOf, quizOf, solveAll } from './quizzes.ts';

export const WRONG_KEY = quizOf({
  capital: { ...capital, choices: choices('Lima', '*Quito', 'Bogotá') },
  evens,
});
export const RIGHT_KEY = quizOf({ capital, evens });

/** A student who picks this capital, and answers all else rightly. */
export async function picking(exam: Exam, city: string, fields = {}) {
  const student = await exam.begin(fields);
  const { id, choices } = student.question('capital');
  ok(await student.save({ ...solveAll(student.questions), [id]: idOf(choices, city) }));
  return student;
}

export async function havingPicked(exam: Exam, city: string, fields = {}) {
  const student = await picking(exam, city, fields);
  await student.finish();
  return student;
}

/** Three students, who picked Lima, Quito and Bogotá under the wrong key, which is now corrected. */
export async function correctedExam(client, settings = {}) {
  const exam = await client.exam(WRONG_KEY, settings);
  const students = [];
  for (const city of ['Lima', 'Quito', 'Bogotá']) students.push(await havingPicked(exam, city));
  await exam.addVersion(RIGHT_KEY);
  const scores = () => Promise.all(students.map(async (each) => (await each.record()).score));
  return { exam, students, scores };
}
