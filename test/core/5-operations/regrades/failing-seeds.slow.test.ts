import { expect, test } from 'vitest';
import { useGradeline } from '../../../support/gradeline.ts';
import { quizOf, sum } from '../../../support/quizzes.ts';

const gradeline = useGradeline();

test('a seed that ruins the corrected script skips its own attempt, and no other', async () => {
  const wrong = { ...sum, script: sum.script.replace('a + b', 'a + b + 1') };
  const exam = await gradeline.exam(quizOf({ sum: wrong }));
  const students = [];
  for (let count = 0; count < 5; count++) students.push(await exam.take());
  const records = () => Promise.all(students.map((student) => student.record()));
  const seeds = (await records()).map(({ seed }) => seed);

  const script = `while seed == ${seeds[0]}: pass
if seed == ${seeds[2]}: bytearray(2**30)
${sum.script}`;
  await exam.addVersion(quizOf({ sum: { ...sum, script } }));
  const regrade = await exam.regrade();

  expect((await records()).map(({ score }) => Number(score))).toEqual([0, 100, 0, 100, 100]);
  expect(regrade).toMatchObject({ changed: 3, skipped: 2 });
});
