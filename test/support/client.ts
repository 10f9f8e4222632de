import { randomUUID } from 'node:crypto';
import { ok, type Options, request } from './http.ts';
import { type Files, ONE_QUESTION, solveAll } from './quizzes.ts';
import type { Receiver } from './receiver.ts';
import { hmacOf, launchHmac } from './signing.ts';
import { until } from './until.ts';

export const ADMIN_TOKEN = 'the-admin-token-of-the-tests';

/** Drives a running Gradeline over HTTP, as its admin and as an institute's site. */
export class Client {
  constructor(
    public url: string,
    readonly receiver: Receiver,
    readonly token = ADMIN_TOKEN,
  ) {}

  admin(method: string, path: string, json?: unknown, options: Options = {}) {
    return request(method, `${this.url}/api/v2.5/admin${path}`, {
      token: this.token,
      json,
      ...options,
    });
  }

  canvas(method: string, path: string, json?: unknown, options: Options = {}) {
    return request(method, `${this.url}/api/v1${path}`, { token: this.token, json, ...options });
  }

  /** The body of a Canvas call that must succeed. */
  async api(method: string, path: string, json?: unknown) {
    return ok(await this.canvas(method, path, json));
  }

  /** A new user of an institute, with no role yet, and a client that holds their token. */
  async user(instituteId: number, email = `${randomUUID()}@example.org`) {
    const { id } = await this.api('POST', `/accounts/${instituteId}/users`, {
      pseudonym: { unique_id: email },
    });
    const { visible_token } = await this.api('POST', `/users/${id}/tokens`, {
      token: { purpose: 'Tests' },
    });
    return Object.assign(new Client(this.url, this.receiver, visible_token), { id, email });
  }

  /** A new user in a course, by the name of a role. */
  async member(institute, role: string, courseId = institute.course_id) {
    const user = await this.user(institute.id);
    await this.api('POST', `/courses/${courseId}/enrollments`, {
      enrollment: { user_id: user.id, role },
    });
    return user;
  }

  /** A new admin of an account, with every permission or with only these. */
  async adminOf(institute, { accountId = institute.id, only = undefined as string[] } = {}) {
    const user = await this.user(institute.id);
    const permissions = Object.fromEntries(
      (only ?? []).map((name) => [name, { explicit: 1, enabled: 1 }]),
    );
    const role =
      only &&
      (await this.api('POST', `/accounts/${accountId}/roles`, {
        label: randomUUID(),
        permissions,
      }));
    await this.api('POST', `/accounts/${accountId}/admins`, {
      user_id: user.id,
      role_id: role?.id,
    });
    return Object.assign(user, { role });
  }

  async subAccount(parentId: number) {
    return (
      await this.api('POST', `/accounts/${parentId}/sub_accounts`, { account: { name: 'Faculty' } })
    ).id;
  }

  async course(accountId: number) {
    return (
      await this.api('POST', `/accounts/${accountId}/courses`, { course: { name: 'Course' } })
    ).id;
  }

  async get(path: string) {
    return ok(await this.admin('GET', path));
  }

  async institute(settings = {}) {
    const institute = {
      name: 'Test Institute',
      callback_origins: [this.receiver.origin],
      ...settings,
    };
    return ok(await this.admin('POST', '/institutes', institute));
  }

  /** Waits for the check of an exam's newest upload. */
  checked(examId: number) {
    return until(`exam ${examId} is checked`, async () => {
      const exam = await this.get(`/exams/${examId}`);
      return exam.state !== 'checking' && exam;
    });
  }

  /** Waits for a regrade or its undo, and adds its first page of attempts. */
  async regradeEnded(id: number) {
    const regrade = await until(`regrade ${id} ends`, async () => {
      const seen = await this.get(`/regrades/${id}`);
      return seen.finished_at && seen;
    });
    return { ...regrade, rows: (await this.get(`/regrades/${id}/attempts`)).results };
  }

  async undo({ id }) {
    ok(await this.admin('POST', `/regrades/${id}/undo`));
    return this.regradeEnded(id);
  }

  async upload(instituteId: number, files: Files, settings = {}) {
    const exam = await this.admin('POST', '/exams', {
      institute_id: instituteId,
      files,
      ...settings,
    });
    return this.checked(ok(exam).id);
  }

  /** A published exam, of a new institute unless one is given. */
  async exam(files: Files = ONE_QUESTION, settings = {}, owner?) {
    const institute = owner ?? (await this.institute());
    const exam = await this.upload(institute.id, files, settings);
    if (exam.state !== 'published') throw new Error(`Rejected: ${JSON.stringify(exam.problems)}`);
    return new Exam(this, institute, exam.id);
  }
}

export class Exam {
  constructor(
    readonly client: Client,
    readonly institute,
    readonly id: number,
  ) {}

  get url() {
    return `${this.client.url}/exams/${this.id}/launch`;
  }

  /** A signed launch of a new student, unless `fields` says otherwise. */
  sign(fields: Record<string, string> = {}): Record<string, string> {
    const launch = {
      email: `${randomUUID()}@example.org`,
      first_name: 'Student',
      institute_attempt_id: randomUUID(),
      key: this.institute.key,
      time: String(Math.floor(Date.now() / 1000)),
      surl: `${this.client.receiver.origin}/result`,
      ...fields,
    };
    return { hmac: launchHmac(this.institute.secret, launch), ...launch };
  }

  post(form: Record<string, string>, options: Options = {}) {
    return request('POST', this.url, { form, ...options });
  }

  async launch(fields: Record<string, string> = {}) {
    const form = this.sign(fields);
    const { attempt_id, token } = ok(await this.post(form));
    return new Student(this, attempt_id, token, form);
  }

  async begin(fields: Record<string, string> = {}) {
    const student = await this.launch(fields);
    await student.begin();
    return student;
  }

  /** A whole attempt, with right answers to the questions with these titles, or to all. */
  async take(titles?: string[], fields: Record<string, string> = {}) {
    const student = await this.begin(fields);
    ok(await student.save(solveAll(student.questions, titles)));
    await student.finish();
    return student;
  }

  get quizPath() {
    return `/courses/${this.institute.course_id}/quizzes/${this.id}`;
  }

  /** Posts a batch, and waits for its rows. */
  async postBatch(json: unknown, options: Options = {}) {
    const { id } = ok(await this.client.admin('POST', `/exams/${this.id}/batches`, json, options));
    const batch = await until('the batch is done', async () => {
      const progress = await this.client.get(`/batches/${id}`);
      return progress.state === 'completed' && progress;
    });
    return { ...batch, rows: (await this.client.get(`/batches/${id}/rows`)).results };
  }

  /** A teacher's marks for a student's attempt, by the titles of its questions. */
  async mark(student: Student, marks: Record<string, object>, rest = {}) {
    const { quiz_submissions } = await this.client.api(
      'GET',
      `${this.quizPath}/submissions?per_page=100`,
    );
    const { user_id, number } = await this.client.get(`/attempts/${student.id}`);
    const { id } = quiz_submissions.find((each) => each.user_id === user_id);
    const questions = Object.fromEntries(
      Object.entries(marks).map(([title, mark]) => [student.question(title).id, mark]),
    );
    return this.client.canvas('PUT', `${this.quizPath}/submissions/${id}`, {
      quiz_submissions: [{ attempt: number, questions, ...rest }],
    });
  }

  /** Starts a regrade, and waits for its end. */
  async regrade(json = {}) {
    const { id } = ok(await this.client.admin('POST', `/exams/${this.id}/regrades`, json));
    return this.client.regradeEnded(id);
  }

  async change(settings: object) {
    return ok(await this.client.admin('PATCH', `/exams/${this.id}`, settings));
  }

  async addVersion(files: Files) {
    ok(await this.client.admin('POST', `/exams/${this.id}/versions`, { files }));
    return this.client.checked(this.id);
  }
}

export class Student {
  questions = [];

  constructor(
    readonly exam: Exam,
    readonly id: number,
    readonly token: string,
    readonly launch: Record<string, string>,
  ) {}

  get client() {
    return this.exam.client;
  }

  /** The link that the institute's site would sign. */
  reviewUrl(time = Math.floor(Date.now() / 1000)) {
    const { key, secret } = this.exam.institute;
    const hmac = hmacOf(secret, [
      String(this.id),
      this.launch.institute_attempt_id,
      key,
      String(time),
    ]);
    return `${this.client.url}/exams/attempts/?id=${this.id}&hmac=${hmac}&time=${time}`;
  }

  async review(query = '') {
    return request('GET', this.reviewUrl() + query, { headers: { Accept: 'text/html' } });
  }

  /** Posts a comment as the review's form does. */
  async comment(question_id: string, text: string) {
    const [path] = /\/review\/\d+\/[\w-]+/.exec((await request('GET', this.pageUrl)).text);
    return request('POST', `${this.client.url}${path}/comments`, { form: { question_id, text } });
  }

  get pageUrl() {
    return `${this.client.url}/take/${this.id}/${this.token}`;
  }

  call(method: string, path = '', json?: unknown, options: Options = {}) {
    const url = `${this.client.url}/api/attempts/${this.id}${path}`;
    return request(method, url, { token: this.token, json, ...options });
  }

  /** The attempt, once no worker owes it anything. */
  async settled() {
    return ok(await this.call('GET', '?wait=60'));
  }

  async begin(body?: object) {
    await this.settled();
    const attempt = ok(await this.call('POST', '/begin', body));
    this.questions = attempt.questions;
    return attempt;
  }

  question(title: string) {
    return this.questions.find((question) => question.title === title);
  }

  save(answers: object, rest = {}) {
    return this.call('PUT', '/answers', { answers, ...rest });
  }

  async finish() {
    ok(await this.call('POST', '/submit'));
    return this.settled();
  }

  /** The attempt as an admin sees it. */
  record() {
    return this.client.get(`/attempts/${this.id}`);
  }

  result(revision = 1) {
    return this.client.receiver.result(this.id, revision);
  }
}
