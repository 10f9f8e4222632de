import { type Exam, Student } from '../client.ts';
import { ok } from '../http.ts';
import { solveAll } from '../quizzes.ts';
import type { Lms, Visit } from './lms.ts';
import { BasicLms } from './v1p1.ts';
import { AdvantageLms } from './v1p3.ts';

export const VERSIONS = [
  { version: '1.1', Lms: BasicLms },
  { version: '1.3', Lms: AdvantageLms },
];

/** Opens an exam's link as a learner, and answers with the attempt that it leads to. */
export async function enter(lms: Lms, exam: Exam, visit: Visit) {
  const { headers, text } = await lms.launch({ link: lms.linkTo(exam), ...visit });
  const [, id, token] = /\/take\/(\d+)\/(\w+)$/.exec(headers.get('Location') ?? '') ?? [];
  if (!id) throw new Error(`The launch opened no attempt: ${text}`);
  return new Student(exam, Number(id), token, {});
}

/** A whole attempt, with right answers to the questions with these titles, or to all. */
export async function sit(lms: Lms, exam: Exam, visit: Visit, titles?: string[]) {
  const student = await enter(lms, exam, visit);
  await student.begin();
  ok(await student.save(solveAll(student.questions, titles)));
  await student.finish();
  return student;
}
