import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { Bank, type Converted } from '#quiz/import/bank.ts';
import { Unsupported } from '#quiz/import/limits.ts';
import { imported } from '../../../support/importing.ts';

const choice = (text: string, correct = true): Converted['content'] => ({
  type: 'SingleChoice',
  text,
  choices: [{ text: 'Yes', correct }, { text: 'No' }],
});

test('a bad question is named, and stops no other', async () => {
  const bank = new Bank('Mixed');
  await bank.add('Unsupported', () => {
    throw new Unsupported('It needs a map.');
  });
  await bank.add('No key', () => ({ content: choice('Which?', false) }));
  await bank.add('Failing', () => ({
    content: choice('$a?'),
    script: 'import random\na = 1 / random.randint(0, 20)\n',
  }));
  await bank.add('Sound', () => ({ content: choice('Is it?'), score: 2.5 }));
  const { report, quiz } = await imported(bank);
  expect(report).toMatchObject({ questions: 4, imported: 1 });
  expect(report.skipped.map(({ name }) => name)).toEqual(['Unsupported', 'No key', 'Failing']);
  expect(report.skipped[2].reason).toContain('ZeroDivisionError');
  expect(quiz.questions).toMatchObject([{ title: 'Sound', score: 2.5 }]);
});

test('each question gets a file of its own inside the folder, whatever its name', async () => {
  const names = ['Same', 'same', '../../up', 'quiz', 'CON', '数学', '', 'x'.repeat(500)];
  const bank = new Bank('Names');
  for (const name of names) await bank.add(name, () => ({ content: choice('Is it?') }));
  const { files } = await imported(bank);
  const paths = [...files.keys()];
  expect(new Set(paths.map((path) => path.toLowerCase())).size).toBe(names.length + 1);
  for (const path of paths) expect(path).toMatch(/^[\p{L}\d][\p{L}\d-]{0,70}\.yml$/u);
});

test('a bank that is too long for one attempt becomes pools, and loses no question', async () => {
  const bank = new Bank('Long');
  for (let index = 0; index < 320; index++) {
    const subject = index < 80 ? 'Optics' : 'Waves';
    await bank.add(`Q${index}`, () => ({ content: choice(`Number ${index}?`), subject }));
  }
  const { report, files } = await imported(bank);
  const { questions, total, hide_titles } = parse(String(files.get('quiz.yml')));
  expect(questions.map(({ subject, pick, from }) => [subject, pick, from.length])).toEqual([
    ['Optics', 75, 80],
    ['Waves', 224, 240],
  ]);
  expect([total, hide_titles, report.imported]).toEqual([299, true, 320]);
  expect(report.notes).toEqual([expect.stringContaining('each student draws 299')]);
});

test('a score that cannot be written exactly is rounded, with a note', async () => {
  const bank = new Bank('Thirds');
  await bank.add('Third', () => ({ content: choice('Is it?'), score: 0.3333 }));
  expect((await imported(bank)).report.notes).toEqual([
    '"Third": Its 0.3333 points have become 0.33.',
  ]);
});
