import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';
import type { Uses } from '#platform/parts.ts';
import { mapInTurns } from '#platform/timing/turns.ts';
import { type Blank, fillBlank } from '#quiz/blanks/blank.ts';
import { type BlankDefinition, keysOf } from '#quiz/blanks/definition.ts';
import { markBlank } from '#quiz/blanks/marking.ts';
import { ticksOf } from '#quiz/blanks/rule.ts';
import { DEFAULT_LANGUAGE } from '#quiz/format/languages.ts';
import { type Answer, partsOf } from '#quiz/questions/contract.ts';
import { findQuestion, questionsOf } from '#quiz/quizzes/quiz.ts';
import type { Variables } from '#quiz/scripts/variables.ts';
import type { Exam } from '#records/exams/exam.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { firstAttempts } from './items.ts';

/** Each is marked again while a request waits. */
const MOST_DISTINCT_ANSWERS = 20_000;

export interface BlankCounts {
  name: string;
  /** Its options, or else its keys, as the author wrote them. `isRight` is null if the variant decides. */
  answers: { text: string; isRight: boolean | null; students: number }[];
  /** How many gave something else, and how many left it empty. */
  other: number;
  none: number;
}

const Given = z.object({
  id: z.int(),
  language: z.string().nullable(),
  // Both were checked when they were stored.
  variables: z.custom<Variables>(),
  answer: z.custom<Answer | null>(),
  students: z.int(),
});

/** What first attempts put into the published version's blanks, by question. Empty if they are too many. */
export async function readBlankCounts(
  { db }: Uses<'db'>,
  exam: Exam,
): Promise<Map<number, BlankCounts[]>> {
  const versionId = exam.publishedVersionId;
  if (versionId === null) return new Map();
  const counts = new Map<number, BlankCounts[]>();
  for (const { id, definition } of questionsOf(await getQuiz(db, { versionId, language: null })))
    if (definition.type === 'FillIn')
      counts.set(id, Object.entries(definition.items).map(uncounted));
  if (counts.size === 0) return counts;

  const given = await readGiven(db, exam, [...counts.keys()]);
  if (given.length > MOST_DISTINCT_ANSWERS) return new Map();
  for (const language of new Set(given.map((each) => each.language))) {
    // A translation has its own keys and options, in the same order.
    const quiz = await getQuiz(db, { versionId, language });
    const spoken = language ?? quiz.language ?? DEFAULT_LANGUAGE;
    const own = given.filter((each) => each.language === language);
    await mapInTurns(own, ({ id, variables, answer, students }) => {
      const definition = findQuestion(quiz, id)?.definition;
      const blanks = definition?.type === 'FillIn' ? Object.entries(definition.items) : [];
      for (const [index, [name, written]] of blanks.entries()) {
        const counted = counts.get(id)?.[index];
        const typed = partsOf(answer).get(name) ?? '';
        if (counted) add(counted, fillBlank(name, written, variables, spoken), typed, students);
      }
    });
  }
  return counts;
}

function readGiven(db: Queryable, exam: Exam, ids: number[]): Promise<z.infer<typeof Given>[]> {
  return db.unprepared.all(
    Given,
    sql`select q.id, language, coalesce(q.variables, '{}') as variables, answers.value as answer,
               count(*) as students
        from ${firstAttempts(exam)}
        join variants v on v.attempt_id = sample.id
        cross join jsonb_to_recordset(v.questions) as q (id bigint, variables jsonb)
        left join answers on answers.attempt_id = sample.id and answers.question_id = q.id
        where q.id = any(${ids})
        group by 1, 2, 3, 4 limit ${MOST_DISTINCT_ANSWERS + 1}`,
  );
}

function uncounted([name, blank]: [string, BlankDefinition]): BlankCounts {
  const keys = keysOf(blank);
  const texts = blank.options ?? keys.map(({ answer }) => answer);
  const isKnown = keys.every(({ answer }) => texts.includes(answer));
  const isRight = (text: string): boolean =>
    keys.some(({ answer, weight = 1 }) => answer === text && weight > 0);
  const answers = texts.map((text) => ({
    text,
    isRight: isKnown ? isRight(text) : null,
    students: 0,
  }));
  return { name, answers, other: 0, none: 0 };
}

function add(
  counts: BlankCounts,
  { definition, rule }: Blank,
  typed: string,
  students: number,
): void {
  const { options } = definition;
  const places = options
    ? ticksOf(typed).map((text) => options.indexOf(text))
    : markBlank(rule, typed).keys.map((key) => rule.keys.indexOf(key));
  const met = places.flatMap((place) => counts.answers[place] ?? []);
  for (const answer of met) answer.students += students;
  if (met.length === 0) counts[typed.trim() === '' ? 'none' : 'other'] += students;
}
