// The first page of one exam's attempts, with 100,000 attempts stored and with 1,000,000.
import { z } from 'zod';
import { Admin } from './support/admin.ts';
import { judge, percentile, timeMs } from './support/measure.ts';
import { quizFiles } from './support/quiz.ts';
import { FIRST_SEEDED_ID, seedAttempts } from './support/seed.ts';
import { Stack } from './support/stack.ts';

const EXAM_SIZE = 5000;
const ROUNDS = 15;
const KEYS = ['date', 'correct_answers_count', 'incorrect_answers_count', 'unanswered_count'];
const ORDERINGS = KEYS.flatMap((key) => [key, `-${key}`]);

const FullPage = z.object({
  count: z.literal(EXAM_SIZE),
  results: z.array(z.unknown()).length(200),
});

export function run(): Promise<void> {
  return Stack.use('postgres', async (stack) => {
    const admin = new Admin((await stack.startApi()).url);
    await stack.startWorker();
    const upload = {
      institute_id: (await admin.institute()).id,
      files: quizFiles([{ type: 'OpenQuestion', text: 'Why?' }]),
      enable_ranks: true,
    };
    const other = await admin.publish('/exams', upload);

    /** Stores more attempts, of which 5,000 belong to a new exam, and times that exam's lists. */
    async function growAndTime(stored: number, count: number): Promise<number[]> {
      const examId = await admin.publish('/exams', upload);
      const examIds = [examId, ...Array<number>(count / EXAM_SIZE - 1).fill(other)];
      await seedAttempts(stack, { after: FIRST_SEEDED_ID + stored, count, examIds });

      const samples = ORDERINGS.map((ordering) => ({ ordering, ms: [] as number[] }));
      for (let round = 0; round < 2 * ROUNDS; round++) {
        for (const { ordering, ms } of samples) {
          ms.push(
            await timeMs(() =>
              admin.call('GET', `/attempts?exams=${examId}&ordering=${ordering}`, {
                answer: FullPage,
              }),
            ),
          );
        }
      }
      return samples.map(({ ms }) => percentile(ms.slice(ROUNDS), 0.5));
    }

    const small = await growAndTime(0, 100_000);
    const large = await growAndTime(100_000, 900_000);
    const rows = ORDERINGS.map((ordering, index) => {
      const [before = NaN, after = NaN] = [small[index], large[index]];
      return {
        ordering,
        'ms at 100,000': +before.toFixed(1),
        'ms at 1,000,000': +after.toFixed(1),
        ratio: +(after / before).toFixed(2),
      };
    });
    console.table(rows);
    judge(
      'no ordering takes more than twice as long',
      rows.every(({ ratio }) => ratio <= 2),
    );
  });
}
