import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith, runCommand } from '../../support/command.ts';
import { TMUX } from '../../support/programs.ts';
import { ONE_QUESTION, quizOf, SIX_TYPES, sizes, sum } from '../../support/quizzes.ts';
import { inTerminal } from '../../support/terminal.ts';

describe.skipIf(!TMUX)('quiz play, in a terminal', () => {
  test('asks every type, lets an answer be changed, and prints and writes the scores', async () => {
    const folder = await folderWith(SIX_TYPES);
    const out = join(folder, 'out.json');
    const terminal = await inTerminal(['quiz', 'play', '-d', folder, '-s', '1234567', '-o', out]);

    await terminal.pick(/\? Choose one/, 'Quito');
    await terminal.pick(/\? Choose all/, '2', 'Space');
    await terminal.press('Enter');
    await terminal.type(/65 \+ 40 = \[TOTAL\][^]*\? TOTAL/, '105.0');
    for (const [index, item] of sizes.items.entries()) {
      await terminal.pick(new RegExp(`\\? Position ${index + 1}`), item);
    }
    for (let row = 0; row < 4; row++) {
      const screen = await terminal.shows(new RegExp(`(✔ \\w+ → .*\\n){${row}}\\? \\w+ →`));
      const sounds = { dog: 'bark', duck: 'quack', owl: 'hoot', bee: 'buzz' };
      await terminal.pick(/→/, sounds[/\? (\w+) →/.exec(screen)[1]]);
    }
    await terminal.type(/\? Your answer/, 'Why not');

    await terminal.pick(/\? Review/, '1. capital: Quito');
    await terminal.pick(/\? Choose one/, 'Lima');
    await terminal.pick(/\? Review[^]*capital: Lima/, 'Finish');

    const screen = await terminal.shows(/Exit status 0/);
    expect(screen).toMatch(/2\. evens +wrong +0\.00 +10\n3\. sum +right +20\.00 +20/);
    expect(screen).toMatch(/6\. essay +for a teacher +0\.00 +20\nTotal +70\.00 +100/);
    const results = JSON.parse(readFileSync(out, 'utf8'));
    expect(results).toMatchObject({
      capital: { userAnswer: results.capital.correctAnswer, score: 10 },
      evens: { score: 0 },
      sum: { userAnswer: { TOTAL: '105.0' }, correctAnswer: { TOTAL: '105' }, score: 20 },
      sizes: { userAnswer: sizes.items, correctAnswer: sizes.items, score: 20 },
      sounds: { userAnswer: { dog: 'bark' }, correctAnswer: { dog: 'bark' }, score: 20 },
      essay: { userAnswer: 'Why not', correctAnswer: null, score: 0 },
    });
  });

  test('plays a printed run without its quiz, and still compares numbers', async () => {
    const { stdout } = await runCommand([
      'quiz',
      'run',
      '-d',
      await folderWith(quizOf({ sum })),
      '-s',
      '1234567',
    ]);
    const terminal = await inTerminal([
      'quiz',
      'play',
      '-i',
      join(await folderWith({ 'run.json': stdout }), 'run.json'),
    ]);
    await terminal.type(/\? TOTAL/, '+105');
    await terminal.pick(/\? Review/, 'Finish');
    expect(await terminal.shows(/Exit status 0/)).toMatch(/Total +100\.00/);
  });

  test('ends quietly on Ctrl-C', async () => {
    const terminal = await inTerminal(['quiz', 'play', '-d', await folderWith(ONE_QUESTION)]);
    await terminal.shows(/\? Choose one/);
    await terminal.press('C-c');
    expect(await terminal.shows(/Exit status/)).toMatch(/^(?![^]*Error)[^]*Exit status 130/);
  });
});

test('quiz play refuses a pipe, a file that is no run, and an output that it cannot write', async () => {
  const folder = await folderWith({
    ...ONE_QUESTION,
    'run.json': '{"questions": [{"file": "q"}]}',
  });
  const complaint = async (...flags: string[]) =>
    (await runCommand(['quiz', 'play', '-d', folder, ...flags])).stderr;
  expect(await complaint()).toMatch(/needs a terminal/);
  expect(await complaint('-i', join(folder, 'run.json'))).toMatch(
    /not the output of "quiz run": questions\[0\]\.score/,
  );
  expect(await complaint('-o', join(folder, 'missing', 'out.json'))).toMatch(/Cannot write to/);
});
