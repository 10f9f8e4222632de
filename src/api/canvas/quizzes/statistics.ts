import { z } from 'zod';
import { typeOf } from '#quiz/types/index.ts';
import { type BlankCounts, readBlankCounts } from '#operations/statistics/blank-counts.ts';
import { count } from '#operations/statistics/item-analysis.ts';
import { type ItemStatistics, keyLooksWrong, readItems } from '#operations/statistics/items.ts';
import { readOverview } from '#operations/statistics/overview.ts';
import { type PointsGiven, readPointsGiven } from '#operations/statistics/points-given.ts';
import { holding } from '../../access/rules.ts';
import { booleanField } from '../../http/input.ts';
import { jsonReply } from '../../http/replies.ts';
import { route } from '../../http/route.ts';
import { time, Time } from '../json.ts';
import { htmlOf } from './html.ts';
import { QUIZ_PATH, theQuiz } from './locators.ts';
import { canvasTypeOf } from './question-forms.ts';
import { decimal } from './submission-json.ts';

const Scope = z.object({
  all_versions: booleanField.default(false),
  section_ids: z
    .never({ error: 'must be left out, since statistics cover the whole course' })
    .optional(),
});

const AnswerCountJson = z
  .object({
    id: z.union([z.int(), z.enum(['other', 'none'])]),
    text: z.string(),
    correct: z.boolean().nullable(),
    responses: z.int(),
  })
  .meta({ id: 'CanvasAnswerCount' });
type AnswerCountJson = z.infer<typeof AnswerCountJson>;

const EssayJson = z.object({
  responses: z.int(),
  graded: z.int(),
  full_credit: z.int(),
  point_distribution: z.array(z.object({ score: z.number().nullable(), count: z.int() })),
});
type EssayJson = z.infer<typeof EssayJson>;

function essayJson({ all }: ItemStatistics, given: PointsGiven[]): EssayJson {
  const marked = given.filter(({ points }) => points !== null);
  return {
    responses: count(given),
    graded: count(marked),
    full_credit: all.right,
    point_distribution: marked.map(({ points, students }) => ({
      score: decimal(points),
      count: students,
    })),
  };
}

const BlanksJson = z.object({
  answered: z.int(),
  correct: z.int(),
  partially_correct: z.int(),
  incorrect: z.int(),
  answer_sets: z
    .array(z.object({ id: z.string(), text: z.string(), answers: z.array(AnswerCountJson) }))
    .optional(),
});
type BlanksJson = z.infer<typeof BlanksJson>;

function blanksJson(
  { all }: ItemStatistics,
  given: PointsGiven[],
  blanks?: BlankCounts[],
): BlanksJson {
  const partly = Math.max(0, count(given.filter(({ points }) => (points ?? 0) > 0)) - all.right);
  return {
    answered: all.students,
    correct: all.right,
    partially_correct: partly,
    incorrect: all.students - all.right - partly,
    answer_sets: blanks?.map(({ name, answers, other, none }) => ({
      id: name,
      text: name,
      answers: [
        ...answers.map(answerJson),
        { id: 'other', text: 'Other', correct: false, responses: other },
        { id: 'none', text: 'No Answer', correct: false, responses: none },
      ],
    })),
  };
}

function answerJson(
  { text, isRight, students }: BlankCounts['answers'][number],
  index: number,
): AnswerCountJson {
  return { id: index + 1, text, correct: isRight, responses: students };
}

/** Only a question with a key has these. */
const Analysed = z.object({
  answers: z.array(AnswerCountJson),
  answered_student_count: z.int(),
  top_student_count: z.int(),
  middle_student_count: z.int(),
  bottom_student_count: z.int(),
  correct_student_count: z.int(),
  incorrect_student_count: z.int(),
  correct_student_ratio: z.number(),
  incorrect_student_ratio: z.number(),
  correct_top_student_count: z.int(),
  correct_middle_student_count: z.int(),
  correct_bottom_student_count: z.int(),
  variance: z.number(),
  stdev: z.number(),
  difficulty_index: z.number(),
  alpha: z.number().nullable(),
  point_biserials: z.array(
    z.object({
      answer_id: z.int().nullable(),
      point_biserial: z.number().nullable(),
      correct: z.boolean(),
      distractor: z.boolean(),
    }),
  ),
  key_looks_wrong: z.boolean(),
});

const ItemJson = z
  .object({
    ...Analysed.partial().shape,
    ...EssayJson.partial().shape,
    ...BlanksJson.partial().shape,
    id: z.int(),
    position: z.int(),
    question_name: z.string(),
    question_type: z.string(),
    question_text: z.string(),
    responses: z.int(),
  })
  .meta({ id: 'CanvasQuestionStatistics' });
type ItemJson = z.infer<typeof ItemJson>;

/** A choice's id here is its place in the author's file, since each student's page has its own. */
function itemJson(item: ItemStatistics, position: number, alpha: number | null): ItemJson {
  const { question, all, top, middle, bottom, choices } = item;
  const share = (students: number): number => (all.students === 0 ? 0 : students / all.students);
  const basics = {
    id: question.id,
    position,
    question_name: question.title,
    question_type: canvasTypeOf(question.definition),
    question_text: htmlOf(question.definition.text),
    responses: all.students,
  };
  if (typeOf(question.definition).markedBy === 'teacher') return basics;

  const biserials = choices.map(({ isRight, pointBiserial }, index) => ({
    answer_id: index + 1,
    point_biserial: pointBiserial,
    correct: isRight === true,
    distractor: isRight === false,
  }));
  const wholeAnswer = {
    answer_id: null,
    point_biserial: item.pointBiserial,
    correct: true,
    distractor: false,
  };
  return {
    ...basics,
    answers: choices.map(answerJson),
    answered_student_count: all.students,
    top_student_count: top.students,
    middle_student_count: middle.students,
    bottom_student_count: bottom.students,
    correct_student_count: all.right,
    incorrect_student_count: all.students - all.right,
    correct_student_ratio: share(all.right),
    incorrect_student_ratio: share(all.students - all.right),
    correct_top_student_count: top.right,
    correct_middle_student_count: middle.right,
    correct_bottom_student_count: bottom.right,
    variance: item.variance,
    stdev: Math.sqrt(item.variance),
    difficulty_index: share(all.right),
    alpha,
    point_biserials: choices.length > 0 ? biserials : [wholeAnswer],
    key_looks_wrong: keyLooksWrong(item),
  };
}

const Statistics = z
  .object({
    id: z.int(),
    quiz_id: z.int(),
    url: z.url(),
    html_url: z.url(),
    generated_at: Time,
    multiple_attempts_exist: z.boolean(),
    includes_all_versions: z.boolean(),
    question_statistics: z.array(ItemJson),
    submission_statistics: z.object({
      unique_count: z.int(),
      score_average: z.number().nullable(),
      score_high: z.number().nullable(),
      score_low: z.number().nullable(),
      score_stdev: z.number().nullable(),
      correct_count_average: z.number().nullable(),
      incorrect_count_average: z.number().nullable(),
      duration_average: z.number().nullable(),
      scores: z.record(z.string(), z.int()),
    }),
  })
  .meta({ id: 'CanvasQuizStatistics' });

export const statisticsRoute = route(
  {
    method: 'get',
    path: `${QUIZ_PATH}/statistics`,
    rule: holding('read_reports', theQuiz),
    query: Scope,
    replies: { 200: z.object({ quiz_statistics: z.array(Statistics) }) },
  },
  async ({ core, links, request }, { grant: { exam }, query }) => {
    const overview = await readOverview(core.db, exam, { allAttempts: query.all_versions });
    const { items, alpha } = await readItems(core, exam);
    const given = await readPointsGiven(core.db, exam);
    const blanks = await readBlankCounts(core, exam);
    const questions = items.map((item, index) => {
      const { id, definition } = item.question;
      const own = given.filter((each) => each.id === id);
      return {
        ...itemJson(item, index + 1, alpha),
        ...(definition.type === 'OpenQuestion' && essayJson(item, own)),
        ...(definition.type === 'FillIn' && blanksJson(item, own, blanks.get(id))),
      };
    });
    const statistics = {
      id: exam.id,
      quiz_id: exam.id,
      url: links.base + request.path,
      html_url: links.consolePage(`/exams/${exam.id}/statistics`),
      generated_at: time(exam.now),
      multiple_attempts_exist: overview.hasRetakes,
      includes_all_versions: query.all_versions,
      question_statistics: questions,
      submission_statistics: {
        unique_count: overview.students,
        score_average: overview.scoreAverage,
        score_high: overview.scoreHigh,
        score_low: overview.scoreLow,
        score_stdev: overview.scoreStdev,
        correct_count_average: overview.correctAverage,
        incorrect_count_average: overview.incorrectAverage,
        duration_average: overview.secondsAverage,
        scores: overview.histogram,
      },
    };
    return jsonReply(200, { quiz_statistics: [statistics] });
  },
);
