import { expect, test } from 'vitest';
import { useGradeline } from '../../../support/gradeline.ts';
import { essay, quizOf, sum } from '../../../support/quizzes.ts';
import { hasMirror, hasSeven, unfairExam } from '../../../support/unfair-exam.ts';
import { until } from '../../../support/until.ts';

const gradeline = useGradeline();

function fairnessOf({ id }) {
  return until('the analysis is done', async () => {
    const report = await gradeline.get(`/exams/${id}/fairness`);
    return report.results && report;
  });
}

test(
  'finds a hard value and a hard pool question, until a regrade has made up for them',
  { timeout: 120_000 },
  async () => {
    const { exam, students, sit } = await unfairExam(gradeline);
    const retake = await sit({ email: students[0].launch.email });
    const idsOf = (holds) => [...students, retake].filter(holds).map(({ id }) => id);

    const report = await fairnessOf(exam);
    expect(report).toMatchObject({
      students: 70,
      results: [
        {
          kind: 'question',
          verdict: 'harder',
          findings: [
            {
              file: 'sum',
              label: 'a = 7',
              students: students.filter(hasSeven).length,
              mean: 0,
              gap: 1,
              points: 40,
              attempt_ids: idsOf(hasSeven),
            },
          ],
        },
        {
          kind: 'pool',
          files: ['lens', 'mirror'],
          findings: [{ file: 'mirror', points: 20, attempt_ids: idsOf(hasMirror) }],
        },
      ],
    });

    const remedy = await exam.regrade({
      policy: 'no_regrade',
      questions: { sum: 'full_credit' },
      attempt_ids: idsOf(hasSeven),
    });
    expect((await fairnessOf(exam)).results[0]).toMatchObject({
      findings: [],
      left_out: { full_credit: students.filter(hasSeven).length },
    });
    await gradeline.undo(remedy);
    expect((await fairnessOf(exam)).results[0].findings).toHaveLength(1);
  },
);

test('keeps a changed script apart, and counts the essays that wait for a mark', async () => {
  const topic = { ...essay, text: 'Discuss $n.', script: 'n = random.randint(1, 9)' };
  const exam = await gradeline.exam(quizOf({ sum, topic }));
  expect(await fairnessOf(exam)).toMatchObject({ students: 0, results: [] });
  await exam.take();
  await exam.addVersion(quizOf({ sum: { ...sum, script: sum.script.replace('99', '20') }, topic }));
  await exam.take();
  await exam.begin();

  expect((await fairnessOf(exam)).results).toMatchObject([
    { files: ['sum'], versions: [1], students: 1, verdict: 'too_few_students' },
    { files: ['sum'], versions: [2], students: 1 },
    { files: ['topic'], versions: [1, 2], students: 0, left_out: { unmarked: 2 } },
  ]);
});
