import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, readFile, symlink, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { transform } from 'esbuild';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, onTestFinished, test } from 'vitest';
import { packagePath } from '#platform/files/package-path.ts';
import { AdminApi, AdminError } from '../../src/sdk/admin.ts';
import { folderWith } from '../support/command.ts';
import { useGradeline } from '../support/gradeline.ts';
import { ONE_QUESTION } from '../support/quizzes.ts';
import { until } from '../support/until.ts';

const gradeline = useGradeline();
const connect = () => new AdminApi({ url: `${gradeline.url}/`, token: gradeline.token });
const failureOf = (call: Promise<unknown>) =>
  call.then(
    () => expect.unreachable(),
    (error) => error,
  );

test('the example that opens its page runs against the built package', async () => {
  const exam = await gradeline.exam();
  await exam.take([], { email: 'bo@example.org' });
  await exam.take(undefined, { email: 'ada@example.org' });

  const page = await readFile(packagePath('docs/admin-client.md'), 'utf8');
  const example = /```ts\n(.*?)```/s.exec(page)[1].replace('exam: 1', `exam: ${exam.id}`);
  const cwd = await folderWith();
  await mkdir(join(cwd, 'node_modules'));
  await symlink(packagePath(), join(cwd, 'node_modules/gradeline'));
  await writeFile(join(cwd, 'example.mjs'), (await transform(example, { loader: 'ts' })).code);
  const env = { PUBLIC_URL: gradeline.url, GRADELINE_ADMIN_TOKEN: gradeline.token };
  const { stdout } = await promisify(execFile)(process.execPath, ['example.mjs'], { cwd, env });

  expect(stdout).toBe('Test quiz is out of 100.00.\nada@example.org 100.00\nbo@example.org 0.00\n');
  expect(await readFile(join(cwd, 'results.csv'), 'utf8')).toContain('ada@example.org');
});

test('it fills in the path, and sends the query and the body', async () => {
  const admin = connect();
  const { id, institute } = await gradeline.exam();
  await gradeline.exam();
  const changed = await admin.patch('/exams/{exam}', {
    path: { exam: id },
    body: { time_limit: 45, lock_at: null },
  });
  expect(changed).toMatchObject({ id, time_limit: 45, lock_at: null });

  const query = { institute_id: institute.id, course_id: undefined };
  expect(await admin.get('/exams', { query })).toMatchObject({ count: 1, results: [{ id }] });
  expect(await admin.post('/exams/{exam}/pause', { path: { exam: id } })).toEqual({ paused: true });
});

test('it uploads a file beside other fields, and downloads one', async () => {
  const admin = connect();
  const files = Object.entries(ONE_QUESTION).map(([path, text]) => [path, strToU8(text)]);
  const { id } = await admin.post('/exams', {
    body: {
      institute_id: (await gradeline.institute()).id,
      quiz: new Blob([zipSync(Object.fromEntries(files))]),
      enable_ranks: true,
      access_code: null,
      seb_browser_exam_keys: ['a'.repeat(64), 'b'.repeat(64)],
    },
  });
  expect(await gradeline.checked(id)).toMatchObject({
    state: 'published',
    enable_ranks: true,
    access_code: null,
    seb_browser_exam_keys: ['a'.repeat(64), 'b'.repeat(64)],
  });

  const zip = await admin.get('/exams/{exam}/quiz.zip', { path: { exam: id } });
  const names = Object.keys(unzipSync(new Uint8Array(await zip.arrayBuffer())));
  expect(names.sort()).toEqual(['capital.yml', 'quiz.yml']);
});

test('it lists every page, and gives a spreadsheet as a response', async () => {
  const admin = connect();
  const emails = Array.from({ length: 201 }, (_, index) => `s${index}@example.org`);
  const { id } = await admin.post('/exams/{exam}/batches', {
    path: { exam: (await gradeline.exam()).id },
    body: { roster: new Blob([['email', ...emails].join('\n')]) },
  });
  const path = { batch: id };
  await until(
    'it is done',
    async () => (await admin.get('/batches/{batch}', { path })).state === 'completed',
  );

  const listed = [];
  for await (const row of admin.list('/batches/{batch}/rows', { path })) listed.push(row.email);
  expect(listed).toEqual(emails);

  const query = { separator: 'semicolon' } as const;
  const csv = await admin.get('/batches/{batch}/rows.csv', { path, query });
  expect((await csv.text()).split('\n')[1]).toMatch(/^2;s0@example.org;/);
});

describe('a call fails', () => {
  test("with the API's status, code and message", async () => {
    const error = await failureOf(connect().post('/institutes', { body: { name: '' } }));
    expect(error).toBeInstanceOf(AdminError);
    expect(error).toMatchObject({
      status: 400,
      code: 'bad_field',
      message: '"name" must not be empty.',
      retryAfter: undefined,
    });
  });

  test.for([
    [503, { 'Retry-After': '7' }, { retryAfter: 7 }],
    [302, { Location: '/elsewhere' }, {}],
    [200, { 'Content-Type': 'text/html' }, {}],
  ] as const)('if something else answers %s', async ([status, headers, expected]) => {
    const proxy = createServer((_, response) => response.writeHead(status, headers).end('<p>No'));
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    const url = `http://127.0.0.1:${proxy.address().port}`;
    onTestFinished(() => void proxy.close());
    const error = await failureOf(new AdminApi({ url, token: 'token' }).get('/exams'));
    expect(error).toMatchObject({ status, code: 'unexpected_reply', ...expected });
  });

  test.for(['', '..', undefined])('before it is sent, if an id is %j', async (exam) => {
    const call = connect().get('/exams/{exam}/versions', { path: { exam } });
    await expect(call).rejects.toThrow('/exams/{exam}/versions needs a value for "exam".');
  });

  test('when its signal is aborted', async () => {
    const error = await failureOf(connect().get('/exams', { signal: AbortSignal.abort() }));
    expect(error.name).toBe('AbortError');
  });
});
