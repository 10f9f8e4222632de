import type { Admin } from './admin.ts';
import { findViolations } from './checker.ts';
import { expectedScore, finalExam, rightAnswers } from './final-exam.ts';
import { Receiver } from './receiver.ts';
import { copyAttempts } from './seed.ts';
import { type Hall, Sitting, transportTo } from './sitting.ts';
import type { Stack } from './stack.ts';

export interface OpenHall extends Hall {
  receiver: Receiver;
}

/** A new institute, with its receiver and the final exam. */
export async function openHall(
  stack: Pick<Stack, 'teardown'>,
  admin: Admin,
  files = finalExam(),
): Promise<OpenHall> {
  const receiver = await Receiver.start(stack);
  const institute = await admin.institute(receiver.origin);
  const upload = { institute_id: institute.id, files, enable_ranks: true };
  const examId = await admin.publish('/exams', upload);
  return { send: transportTo(admin.url), institute, examId, receiver, surl: receiver.origin };
}

/** Launch, begin, four saves and submit. */
export async function sitWhole(hall: Hall, key?: string): Promise<Sitting> {
  const sitting = await (await Sitting.launch(hall)).begin();
  for (let from = 0; from < 16; from += 4)
    await sitting.save(rightAnswers(sitting.questions.slice(from, from + 4), key));
  await sitting.submit();
  return sitting;
}

/** Stores graded attempts: 30 real ones, of which a third say "south", and copies of those. */
export async function fillHall(
  stack: Stack,
  hall: Hall,
  { after, count }: { after: number; count: number },
): Promise<void> {
  const originals: number[] = [];
  for (let index = 0; index < 30; index++) {
    const sitting = await sitWhole(hall, index % 3 === 0 ? 'south' : 'east');
    await sitting.finish();
    originals.push(sitting.id);
  }
  await copyAttempts(stack, { after, count: count - originals.length, originals });
}

/** `key` is the one that should count in the end. */
export function checkHall(
  stack: Stack,
  { examId, institute, receiver }: OpenHall,
  sittings: Pick<Sitting, 'id' | 'questions' | 'acknowledged'>[],
  key?: string,
): Promise<string[]> {
  const told = sittings.map(({ id, questions, acknowledged }) => ({
    id,
    answers: acknowledged,
    score: expectedScore(questions, acknowledged, key),
    posts: (receiver.receipts.get(id) ?? []).map(({ fields }) => fields),
  }));
  return findViolations(
    { databaseUrl: stack.postgres.url, examId, secret: institute.secret },
    told,
  );
}
