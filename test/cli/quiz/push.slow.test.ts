import { join } from 'node:path';
import { expect, test } from 'vitest';
import { freePort } from '#platform/network/free-port.ts';
import { Exam } from '../../support/client.ts';
import { folderWith, runCommand } from '../../support/command.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { capital, inFolder, ONE_QUESTION, quizOf } from '../../support/quizzes.ts';

const gradeline = useGradeline();

const push = (folder: string, ...flags: string[]) =>
  runCommand(['quiz', 'push', '-d', folder, ...flags], {
    PUBLIC_URL: gradeline.url,
    GRADELINE_ADMIN_TOKEN: gradeline.token,
  });

test('makes an exam and prints its URL, and then adds versions', async () => {
  const institute = await gradeline.institute();
  const picture = Buffer.of(0x89, 0x50, 0, 0xff);
  const files = {
    ...quizOf({ capital: { ...capital, text: '![](FIG_DIR/a.png)' } }),
    'a.png': picture,
  };
  const folder = join(await folderWith(inFolder('ca', files)), 'ca');

  const first = await push(folder, '--institute', String(institute.id), '--set', 'time_limit=30');
  const exam = new Exam(gradeline, institute, Number(/exam (\d+)/.exec(first.stdout)[1]));
  expect([first.code, first.stdout.trimEnd().split('\n').at(-1)]).toEqual([0, exam.url]);
  const attempt = await (await exam.launch()).begin();
  expect(attempt).toMatchObject({ language: 'ca', time_limit: 30 });
  const served = await fetch(/\((.*)\)/.exec(attempt.questions[0].text)[1]);
  expect(Buffer.from(await served.arrayBuffer())).toEqual(picture);

  const broken = await folderWith({ ...ONE_QUESTION, 'capital.py': '\n1 / 0' });
  const second = await push(broken, '--exam', String(exam.id));
  expect([second.code, second.stdout]).toEqual([
    1,
    expect.stringContaining(`${broken}/capital.py:2:1: error: ZeroDivisionError`),
  ]);
  expect((await push(folder, '--exam', String(exam.id))).stdout).toContain(
    `Version 3 of exam ${exam.id} is published`,
  );
});

test('says in one line what is in the way', async () => {
  const folder = await folderWith(ONE_QUESTION);
  const cases: [string[], RegExp][] = [
    [[], /Give --institute for a new exam/],
    [['--exam', '999'], /There is no such exam/],
    [['--exam', '1', '--token', 'wrong'], /The token is not valid/],
    [
      ['--exam', '1', '--url', `http://127.0.0.1:${await freePort()}`],
      /Cannot reach Gradeline.*ECONNREFUSED/,
    ],
  ];
  for (const [flags, cause] of cases) {
    const { code, stderr } = await push(folder, ...flags);
    expect([code, stderr.trimEnd().split('\n')]).toEqual([1, [expect.stringMatching(cause)]]);
  }
});
