import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { type Client, Exam, Student } from '../support/client.ts';
import { ok, request } from '../support/http.ts';

export const folderOf = (release: string) => join(import.meta.dirname, release);

/** Each folder beside this file holds what one release left behind. */
export function releases() {
  const entries = readdirSync(import.meta.dirname, { withFileTypes: true });
  return entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
}

export function recordOf(release: string, name: 'cast' | 'served' | 'surface') {
  return JSON.parse(readFileSync(join(folderOf(release), `${name}.json`), 'utf8'));
}

/** What a student's browser and their institute's site keep of an attempt. */
export function keepsake({ exam, id, token, launch, questions }: Student) {
  const titles = questions.map((question) => ({ id: question.id, title: question.title }));
  return { examId: exam.id, id, token, launch, questions: titles };
}

export function studentFrom(client: Client, institute, kept: ReturnType<typeof keepsake>) {
  const { examId, id, token, launch, questions } = kept;
  const student = new Student(new Exam(client, institute, examId), id, token, launch);
  return Object.assign(student, { questions });
}

/** These follow the clock. */
const VOLATILE = new Set(['server_time', 'time_spent', 'time_taken']);

/** Reads each path as the holder of its token, and each student's attempt and review. */
export async function readServed(client: Client, { institute, students, reads }) {
  const served: Record<string, unknown> = {};
  // These come first, since other replies say whether a review has been seen.
  for (const [name, kept] of Object.entries<ReturnType<typeof keepsake>>(students)) {
    const student = studentFrom(client, institute, kept);
    const attempt = ok(await student.call('GET'));
    served[`attempt of ${name}`] = attempt;
    if (attempt.state === 'graded' && kept.launch.institute_attempt_id)
      served[`review of ${name}`] = textsOf((await student.review()).text);
  }
  for (const { path, token = client.token } of reads) {
    const answer = await request('GET', client.url + path, { token });
    served[path] = ok(answer) ?? parse(answer.text, { bom: true, columns: true });
  }
  const json = JSON.stringify(served, (key, value) => (VOLATILE.has(key) ? undefined : value));
  return JSON.parse(json.replaceAll(client.url, 'PUBLIC_URL'));
}

function textsOf(page: string) {
  const [main] = /<main.*<\/main>/s.exec(page);
  return main
    .split(/<[^>]*>/)
    .map((text) => text.trim())
    .filter(Boolean);
}
