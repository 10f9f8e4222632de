import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, runCommand } from '../../support/command.ts';
import { GIFT, MOODLE_WITH_A_LOSS, qti } from '../../support/foreign-files.ts';
import { ONE_QUESTION } from '../../support/quizzes.ts';

const importTo = (output: string, file: string, ...flags: string[]) =>
  runCommand(['quiz', 'import', file, '-o', output, ...flags]);

test('writes a quiz that passes lint, and reports what it has left out', async () => {
  const folder = await folderWith({ 'bank.txt': MOODLE_WITH_A_LOSS });
  const output = join(folder, 'new', 'quiz');
  const { code, stdout } = await importTo(output, join(folder, 'bank.txt'), '--json');
  expect([code, JSON.parse(stdout)]).toMatchObject([
    0,
    {
      questions: 2,
      imported: 1,
      skipped: [{ name: 'On a <b>map', reason: expect.stringContaining('image') }],
      notes: [],
    },
  ]);
  expect(await readFile(join(output, 'peru.yml'), 'utf8')).toContain(
    'text: The capital of Perú?\n',
  );
  expect((await runCommand(['quiz', 'lint', '-d', output])).code).toBe(0);
});

test('gives each quiz of an unzipped course its own folder', async () => {
  const course = await folderWith({
    'a/a.xml': qti('Week 1'),
    'b/b.xml': qti('Week 2'),
    'film.mp4': '',
  });
  const output = await folderWith();
  const { code, stdout } = await importTo(output, course);
  expect([code, await readdir(output)]).toEqual([0, ['week-1', 'week-2']]);
  expect(stdout).toContain(`Week 2 → ${join(output, 'week-2')}`);
});

test('says in one line what is in the way, and writes over nothing', async () => {
  const folder = await folderWith({ 'a.gift': GIFT, 'a.pdf': '%PDF-1.7' });
  const [empty, quiz] = [await folderWith(), await folderWith(ONE_QUESTION)];
  const cases: [string, string, RegExp][] = [
    [quiz, join(folder, 'a.gift'), /is not empty/],
    [empty, join(folder, 'a.pdf'), /It is a PDF/],
    [empty, join(folder, 'none'), /There is no file or folder/],
    [empty, quiz, /is a quiz already/],
  ];
  for (const [output, file, cause] of cases) {
    const { code, stderr } = await importTo(output, file);
    expect([code, stderr.trimEnd().split('\n')]).toEqual([1, [expect.stringMatching(cause)]]);
  }
  expect(await readdir(empty)).toEqual([]);
});
