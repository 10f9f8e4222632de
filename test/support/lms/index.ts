import { type Exam, Student } from '../client.ts';
import { ok, request } from '../http.ts';
import { solveAll } from '../quizzes.ts';
import { type Lms, post, type Visit } from './lms.ts';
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

/** Opens an exam's link as an instructor, and goes on to the console. Answers with a caller that has their cookie. */
export async function teach(lms: Lms, link: string, visit: Partial<Visit> = {}) {
  const { text } = await lms.launch({ user: 'teacher', role: 'Instructor', link, ...visit });
  const { origin } = new URL(link);
  const { headers } = await post({
    action: origin + /\/lti\/results\/[\w-]+\/console/.exec(text)[0],
    fields: {},
  });
  const [Cookie] = headers.get('Set-Cookie').split(';');
  const call = (method: string, path: string, json?: object) =>
    request(method, origin + path, { json, headers: { Cookie } });
  const admin = (method: string, path: string, json?: object) =>
    call(method, `/api/v2.5/admin${path}`, json);
  return { text, call, admin, examId: Number(/\d+$/.exec(headers.get('Location'))[0]) };
}
