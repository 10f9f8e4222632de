// Compiled against the built package, and never run.
import type { AdminApi, Schemas } from 'gradeline/admin';

declare const admin: AdminApi;
const path = { exam: 1 };

export async function right() {
  const exam: Schemas['Exam'] = await admin.get('/exams/{exam}', { path });
  const closes: string | null = exam.lock_at;
  const count: number = (await admin.get('/exams')).count;
  const csv: Response = await admin.get('/exams/{exam}/results.csv', { path });
  await admin.post('/exams', { body: { institute_id: 1, quiz: new Blob([]) } });
  await admin.post('/exams/{exam}/pause', { path });
  await admin.post('/exams/{exam}/batches', { path, body: { attempts: [{ email: 'a@b.c' }] } });
  await admin.post('/exams/{exam}/regrades', { path, body: { questions: { sum: 'full_credit' } } });
  await admin.delete('/users/{user}', { path: { user: 1 } });

  const scores: (string | null)[] = [];
  for await (const attempt of admin.list('/attempts', { query: { ordering: '-score' } }))
    scores.push(attempt.score);
  const fairness = await admin.get('/exams/{exam}/fairness', { path });
  const figure: number = 'progress' in fairness ? fairness.progress : fairness.students;
  return [closes, count, csv, scores, figure];
}

export async function wrong() {
  // @ts-expect-error There is no such path.
  await admin.get('/exam');
  // @ts-expect-error The path takes no such method.
  await admin.delete('/exams/{exam}', { path });
  // @ts-expect-error The id is missing.
  await admin.get('/exams/{exam}');
  // @ts-expect-error The id has another name.
  await admin.get('/attempts/{attempt}', { path });
  // @ts-expect-error There is no such filter.
  await admin.get('/attempts', { query: { exam: 1 } });
  // @ts-expect-error The question must be named.
  await admin.get('/exams/{exam}/answer-groups', { path });
  // @ts-expect-error The body is missing.
  await admin.post('/institutes');
  // @ts-expect-error A GET has no body.
  await admin.get('/exams', { body: {} });
  // @ts-expect-error The setting is misspelt.
  await admin.patch('/exams/{exam}', { path, body: { timelimit: 30 } });
  // @ts-expect-error There is no such policy.
  await admin.post('/exams/{exam}/regrades', { path, body: { questions: { sum: 'all' } } });
  // @ts-expect-error It is not a list.
  admin.list('/exams/{exam}', { path });
  // @ts-expect-error A score is text.
  const score: number = (await admin.get('/attempts/{attempt}', { path: { attempt: 1 } })).score;
  // @ts-expect-error An analysis may be unfinished.
  const { students } = await admin.get('/exams/{exam}/fairness', { path });
  return [score, students];
}
