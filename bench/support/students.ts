// The two kinds of student that fill a hall.
import { setTimeout as sleep } from 'node:timers/promises';
import { chanceOf } from './chance.ts';
import { guess, type Question } from './final-exam.ts';
import { Refused } from './http.ts';
import { Page } from './page.ts';
import { type Hall, Sitting, type Transport } from './sitting.ts';

export interface Student {
  sitting: Pick<Sitting, 'id' | 'questions' | 'acknowledged'>;
  save(turn: number): Promise<void>;
  submit(): Promise<void>;
  /** What follows a step, and is not timed. */
  afterSave?(turn: number): Promise<void>;
  afterSubmit?(): Promise<void>;
}

export type Start = (url: string, hall: Hall) => Promise<Student>;

/** So about one student in three leaves the page once. */
const SAVES_FOR_EACH_ABSENCE = 60;
const ABSENCE_MS = 5000;

/** An institute's own front end: launch, begin, saves and submit, through the attempt API. */
export const startByApi: Start = async (_url, hall) => {
  const sitting = await (await Sitting.launch(hall)).begin();
  return {
    sitting,
    save: (turn) => sitting.save(Object.fromEntries([answerOf(sitting, turn)])),
    submit: () => sitting.submit(),
  };
};

/** A browser on Gradeline's own pages, which also sends notes and heartbeats. */
export const startByPages: Start = async (url, hall) => {
  const page = await Page.open(url, hall);
  const leavesAfter = 1 + Math.floor(chanceOf(page.id, 'leaves') * SAVES_FOR_EACH_ABSENCE);
  const throwFailure = (): void => {
    if (page.failures[0]) throw new Error(page.failures[0]);
  };
  return {
    sitting: page,
    async save(turn) {
      page.answer(...answerOf(page, turn));
      await page.flush();
    },
    async afterSave(turn) {
      if (turn === leavesAfter) await page.leaveFor(ABSENCE_MS);
    },
    async submit() {
      await page.askTheTime();
      await page.askToEnd();
    },
    afterSubmit: () => page.reload().then(throwFailure),
  };
};

export function answerOf(
  { id, questions }: { id: number; questions: Question[] },
  turn: number,
): [string, unknown] {
  const question = questions[turn % questions.length];
  if (!question) throw new Error(`Attempt ${id} has no questions.`);
  return [question.id, guess(question, chanceOf(id, turn))];
}

/** Does as a 503 asks, and tells of each. */
export async function untilTaken<Result>(
  work: () => Promise<Result>,
  onRefused: () => void,
): Promise<Result> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Refused && error.status === 503)) throw error;
      onRefused();
      await sleep(1000 * Number(error.retryAfter));
    }
  }
}

export function patient(send: Transport, onRefused: () => void): Transport {
  return (call) => untilTaken(() => send(call), onRefused);
}
