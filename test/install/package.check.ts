import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmod, chown, cp, mkdir, mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { packagePath } from '#platform/files/package-path.ts';
import { folderWith } from '../support/command.ts';
import { ok, request } from '../support/http.ts';
import { until } from '../support/until.ts';

// `npm run test:install` runs these apart from the tests, since they need the npm registry.

const run = promisify(execFile);
const NOBODY = { uid: 65_534, gid: 65_534 };
const USERS =
  process.getuid?.() === 0
    ? [
        ['root', {}],
        ['an ordinary user', NOBODY],
      ]
    : [['this user', {}]];

const SOURCES = {
  async 'npm pack'(folder: string) {
    await run('npm', ['pack', '--pack-destination', folder], { cwd: packagePath() });
    return join(
      folder,
      (await readdir(folder)).find((name) => name.endsWith('.tgz')),
    );
  },
  'a git URL': () => `git+${pathToFileURL(packagePath())}`,
};

describe.for(Object.keys(SOURCES))('installed from %s', (source) => {
  let folder: string;

  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), 'gradeline-install-'));
    await chmod(folder, 0o755);
    await writeFile(join(folder, 'package.json'), '{"type": "module"}');
    await run('npm', ['install', '--no-audit', '--no-fund', await SOURCES[source](folder)], {
      cwd: folder,
    });
  }, 600_000);
  afterAll(() => rm(folder, { recursive: true }));

  test.for(USERS)(
    'the demo grades an attempt and delivers its result, as %s',
    async ([name, user]) => {
      const cwd = join(folder, name);
      await mkdir(cwd, { mode: 0o700 });
      if (user.uid) await chown(cwd, user.uid, user.gid);
      const command = join(folder, 'node_modules/.bin/gradeline');
      const env = { PATH: process.env.PATH, PORT: '0' };
      const server = spawn(command, ['serve', '--demo'], {
        ...user,
        cwd,
        env,
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      const ended = once(server, 'exit');
      onTestFinished(async () => void (server.kill() && (await ended)));
      let output = '';
      server.stdout.on('data', (chunk) => (output += chunk));
      const [, site] = await until('it has started', () => /Demo site +(\S+)/.exec(output));

      const home = async () => (await request('GET', site)).text;
      const [, action, inputs] = /<form[^>]* action="([^"]+)"[^>]*>(.*?)<\/form>/s.exec(
        await home(),
      );
      const form = [...inputs.matchAll(/name="(\w+)" value="([^"]*)"/g)].map(
        ([, ...field]) => field,
      );
      const { api_url, take_url, token } = ok(await request('POST', action, { form }));
      const { questions } = ok(await request('POST', `${api_url}/begin`, { token }));
      const { id, text, choices } = questions.find(({ title }) => title === 'A derivative');
      const [factor, power] = text.match(/\d+/g).map(Number);
      const right = choices.find(
        (choice) => choice.text.match(/\d+/g).join() === `${factor * power},${power - 1}`,
      );
      ok(
        await request('PUT', `${api_url}/answers`, {
          token,
          json: { answers: { [id]: right.id } },
        }),
      );
      const [script] = /\/assets\/student\.js[^"]*/.exec((await request('GET', take_url)).text);
      expect((await request('GET', new URL(script, site).href)).status).toBe(200);
      ok(await request('POST', `${api_url}/submit`, { token }));

      await until('the site has verified the score', async () =>
        (await home()).includes('<td>15.00</td>'),
      );
      server.kill();
      expect(await ended).toEqual([0, null]);
    },
  );

  test('the exports have types, and load no other file', async () => {
    await writeFile(
      join(folder, 'site.ts'),
      `import { signLaunch, verifyResult } from 'gradeline';
       const student = { email: 'a@example.org', first_name: 'A', institute_attempt_id: '1' };
       const { hmac } = signLaunch({ ...student, surl: 'https://school.example' }, { key: 'k', secret: 's' });
       // @ts-expect-error A score is text.
       const score: number | undefined = verifyResult('', 's')?.score;
       console.log(hmac.length, score);`,
    );
    const tsc = packagePath('node_modules/.bin/tsc');
    await run(tsc, ['--strict', '--module', 'nodenext', 'site.ts'], { cwd: folder });

    const alone = await folderWith();
    for (const file of [
      'site.js',
      'package.json',
      'node_modules/gradeline/package.json',
      'node_modules/gradeline/dist/sdk.js',
    ])
      await cp(join(folder, file), join(alone, file));
    expect((await run(process.execPath, ['site.js'], { cwd: alone })).stdout).toBe(
      '64 undefined\n',
    );
  });

  test('the admin client has types, and runs', async () => {
    await writeFile(
      join(folder, 'report.ts'),
      `import { AdminApi, type Schemas } from 'gradeline/admin';
       const admin = new AdminApi({ url: 'https://exams.example/', token: 't' });
       export const read = (): Promise<Schemas['Exam']> => admin.get('/exams/{exam}', { path: { exam: 1 } });
       // @ts-expect-error There is no such route.
       export const wrong = () => admin.get('/exam');
       console.log(admin.url);`,
    );
    const tsc = packagePath('node_modules/.bin/tsc');
    await run(tsc, ['--strict', '--module', 'nodenext', 'report.ts'], { cwd: folder });
    const { stdout } = await run(process.execPath, ['report.js'], { cwd: folder });
    expect(stdout).toBe('https://exams.example\n');
  });
});
