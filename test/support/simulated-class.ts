import { judgeFairness } from '#quiz/fairness/judge.ts';
import { Sample } from '#quiz/fairness/sample.ts';
import { quizOf, sum } from './quizzes.ts';
import { load } from './variants.ts';

/** Mulberry32. */
function generator(seed: number) {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), 1 | seed);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

const FIXED = Array.from({ length: 10 }, (_, index) => `fixed${index}`);
const RANDOM = ['few', 'many', 'easy', 'partial'];
const POOLS = [
  { pick: 1, from: ['lens', 'mirror', 'prism'] },
  { pick: 2, from: ['ohm', 'volt', 'watt', 'farad'] },
];

const plain = { type: 'OpenQuestion' };
const QUIZ = load(
  quizOf(
    Object.fromEntries([
      ...RANDOM.map((file) => [file, sum]),
      ...[...FIXED, ...POOLS.flatMap(({ from }) => from)].map((file) => [file, plain]),
    ]),
    {
      total: 68,
      questions: [...[...RANDOM, ...FIXED].map((file) => ({ file })), ...POOLS].map((entry) => ({
        ...entry,
        score: 4,
      })),
    },
  ),
);

export interface Drawn {
  file: string;
  a: number;
  b: number;
}

interface Class {
  students: number;
  seed: number;
  /** How many logits harder than usual a question is with these values. */
  extra?: (drawn: Drawn) => number;
  /** Changes a student's sheet before it is counted. */
  change?: (sheet, drawn: Drawn[]) => object;
}

/**
 * A class that follows Rasch's model, with penalties, blanks and partial credit. In `few`, a has four
 * values and determines the total. The other random questions have many values.
 */
export async function simulate({ students, seed, extra = () => 0, change }: Class) {
  const random = generator(seed);
  const between = (low: number, high: number) => low + Math.floor(random() * (high - low + 1));
  const sample = new Sample();
  const drawnBy: Drawn[][] = [];

  for (let attemptId = 0; attemptId < students; attemptId++) {
    const ability = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    const picked = POOLS.flatMap(({ pick, from }) => {
      const left = [...from];
      return Array.from({ length: pick }, () => left.splice(between(0, left.length - 1), 1)[0]);
    });
    const questions = QUIZ.questions.filter(({ pool, file }) => !pool || picked.includes(file));
    const drawn = questions.map(({ file }) =>
      file === 'few'
        ? { file, a: between(2, 5), b: 10 }
        : { file, a: between(-20, 79), b: between(2, 9) },
    );
    const grades = questions.map(({ id, file }, at) => {
      const difficulty = (file === 'easy' ? -3 : -0.7) + extra(drawn[at]);
      const solves = () => Number(random() < 1 / (1 + Math.exp(difficulty - ability)));
      const share = file === 'partial' ? (solves() + solves() + solves() + solves()) / 4 : solves();
      if (share > 0) return { id, outcome: 'correct', points: 400 * share, possible: 400 };
      return random() < 0.3
        ? { id, outcome: 'unanswered', points: 0, possible: 400, isBlank: true }
        : { id, outcome: 'incorrect', points: file === 'many' ? -100 : 0, possible: 400 };
    });
    const exact = (number: number) => ({ text: String(number), kind: 'exact' });
    const variant = RANDOM.map((_, at) => {
      const { a, b } = drawn[at];
      return { id: questions[at].id, variables: { a: exact(a), b: exact(b), total: exact(a + b) } };
    });
    const sheet = {
      attemptId,
      isFirst: true,
      version: 1,
      quiz: QUIZ,
      grades,
      variant,
      hasFullCredit: () => false,
    };
    sample.add({ ...sheet, ...change?.(sheet, drawn) } as Parameters<Sample['add']>[0]);
    drawnBy.push(drawn);
  }

  const report = await judgeFairness(sample, () => Promise.resolve());
  return {
    ...report,
    findings: report.items.flatMap(({ findings }) => findings),
    item: (file: string) => report.items.find(({ files }) => files.includes(file)),
    /** The attempts that drew such a question. */
    having: (holds: (drawn: Drawn) => boolean) =>
      drawnBy.flatMap((drawn, id) => (drawn.some(holds) ? id : [])),
  };
}
