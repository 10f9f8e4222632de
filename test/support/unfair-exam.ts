import type { Client, Student } from './client.ts';
import { ok } from './http.ts';
import { capital, idOf, quizOf, solveAll, sum } from './quizzes.ts';

const UNFAIR = quizOf(
  {
    sum: {
      ...sum,
      script: 'a = random.choice([2, 7])\nb = random.randint(10, 9999)\ntotal = a + b\n',
    },
    capital,
    lens: capital,
    mirror: capital,
  },
  {
    questions: [
      { title: 'sum', file: 'sum', score: 40 },
      { title: 'capital', file: 'capital', score: 40 },
      { pick: 1, from: ['lens', 'mirror'].map((file) => ({ file, title: file })), score: 20 },
    ],
  },
);

export const hasSeven = (student: Student) => student.question('sum').context.startsWith('7 ');
export const hasMirror = (student: Student) => student.question('mirror') !== undefined;

/** Seventy students, who fail the sum whenever it has a 7, and the pool whenever they draw the mirror. */
export async function unfairExam(client: Client) {
  const exam = await client.exam(UNFAIR);
  async function sit(fields: Record<string, string>) {
    const student = await exam.begin(fields);
    const answers = solveAll(student.questions);
    if (hasSeven(student)) delete answers[student.question('sum').id];
    const mirror = student.question('mirror');
    if (mirror) answers[mirror.id] = idOf(mirror.choices, 'Quito');
    ok(await student.save(answers));
    await student.finish();
    return student;
  }
  const students: Student[] = [];
  while (students.length < 70) {
    const names = Array.from({ length: 10 }, (_, at) => `<b>Student</b> ${students.length + at}`);
    students.push(...(await Promise.all(names.map((first_name) => sit({ first_name })))));
  }
  return { exam, students: students.sort((a, b) => a.id - b.id), sit };
}
