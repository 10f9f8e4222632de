import { z } from 'zod';
import { invalid } from '#platform/errors.ts';
import { setStatement } from '#quiz/editing/entries.ts';
import { setShuffling, shufflesAnswers } from '#quiz/editing/shuffling.ts';
import { Texts } from '#quiz/import/canvas/texts.ts';
import { listExams } from '#records/exams/exam.ts';
import { authorQuiz, beginQuiz } from '#operations/publishing/author.ts';
import { findHead } from '#operations/publishing/manuscript.ts';
import { checkSettings, updateExam } from '#operations/publishing/settings.ts';
import { theCourse } from '../../access/locators.ts';
import { type Granted, holding, onlyIf } from '../../access/rules.ts';
import { MB } from '../../http/body.ts';
import type { Api } from '../../http/call.ts';
import { jsonReply } from '../../http/replies.ts';
import { route } from '../../http/route.ts';
import { IN_COURSE, isInCourse } from '../courses.ts';
import { pagedReply, pageOf, Search } from '../lists.ts';
import { converting, textsOf } from './authored-json.ts';
import { authoredQuestionRoutes } from './authored-questions.ts';
import { groupRoutes } from './groups.ts';
import { htmlOf } from './html.ts';
import { type AtQuiz, inQuiz, QUIZ_PATH, theQuiz } from './locators.ts';
import { QuizInput, settingsOf } from './quiz-input.ts';
import { quizJson, QuizJson } from './quiz-json.ts';

const rule = holding('manage_assignments', theQuiz);
const writing = { body: z.object({ quiz: QuizInput }), bodyLimit: 10 * MB };

const CANVAS_DEFAULTS = { published: false, allowed_attempts: 1 };

const Written = QuizJson.extend({ warnings: z.array(z.string()) });

export const quizRoutes = [
  route(
    {
      method: 'get',
      path: '/courses/:course/quizzes',
      rule: onlyIf(IN_COURSE, theCourse, isInCourse),
      query: Search,
      replies: { 200: z.array(QuizJson) },
    },
    async (call, { grant, query }) => {
      const { actor, course } = grant;
      const filter = {
        reach: { kind: 'institute', instituteId: course.instituteId } as const,
        courseId: course.id,
        search: query.search_term,
        isDeleted: false,
        isPublished: !actor.can('manage_assignments', course),
      };
      const { count, items } = await listExams(call.core.db, filter, pageOf(query));
      const quizzes: QuizJson[] = [];
      for (const exam of items) quizzes.push(await quizJson(call, { ...grant, exam }));
      return pagedReply(call, query, count, quizzes);
    },
  ),

  route(
    { method: 'get', path: QUIZ_PATH, rule: inQuiz, replies: { 200: QuizJson } },
    async (call, { grant }) => jsonReply(200, await quizJson(call, grant)),
  ),

  route(
    {
      method: 'post',
      path: '/courses/:course/quizzes',
      rule: holding('manage_assignments', theCourse),
      ...writing,
      replies: { 200: Written },
    },
    async (call, { grant, body: { quiz } }) => {
      const { actor, course } = grant;
      if (!quiz.title) throw invalid('missing_field', '"quiz.title" is missing.');
      const texts = new Texts(htmlOf, { figures: [], language: null });
      const exam = await beginQuiz(call.core, actor, course, {
        settings: await settingsOf(call.core, course, { ...CANVAS_DEFAULTS, ...quiz }),
        statement: await converting('quiz.description', texts.markdown(quiz.description ?? '')),
        images: new Map(texts.newImages()),
        shuffles: quiz.shuffle_answers ?? false,
      });
      return jsonReply(200, {
        ...(await quizJson(call, { ...grant, exam })),
        warnings: [...texts.notes],
      });
    },
  ),

  route(
    { method: 'put', path: QUIZ_PATH, rule, ...writing, replies: { 200: Written } },
    async (call, { grant, body: { quiz } }) => {
      const { core } = call;
      const { actor, course, exam } = grant;
      const settings = await settingsOf(core, course, quiz, exam);
      // Before the version is made, so that a refused request changes nothing.
      await checkSettings(core.db, exam, settings);
      const warnings = await saveContent(call, grant, quiz);
      const updated = await updateExam(core, actor, exam, settings);
      return jsonReply(200, { ...(await quizJson(call, { ...grant, exam: updated })), warnings });
    },
  ),

  route(
    { method: 'delete', path: QUIZ_PATH, rule, replies: { 200: QuizJson } },
    async (call, { grant }) => {
      const exam = await updateExam(call.core, grant.actor, grant.exam, { deleted: true });
      return jsonReply(200, await quizJson(call, { ...grant, exam }));
    },
  ),

  ...authoredQuestionRoutes,
  ...groupRoutes,
];

/** Makes a version for what belongs to the quiz's files, if that differs. Gives what was left out of it. */
async function saveContent(
  call: Api,
  { actor, exam }: Granted<AtQuiz>,
  { description, shuffle_answers: shuffles }: QuizInput,
): Promise<string[]> {
  let warnings: string[] = [];
  // A quiz that is read and sent back has no description while its first upload is not published.
  if (!description && !shuffles && !(await findHead(call.core.db, exam))) return warnings;
  if (description === undefined && shuffles === undefined) return warnings;
  await authorQuiz(call.core, actor, exam, async (manuscript) => {
    const { files, quiz } = manuscript;
    const texts = textsOf(call, manuscript);
    const present = texts.html(quiz.statement);
    const statement = await converting('quiz.description', texts.markdown(description ?? present));
    warnings = [...texts.notes];
    const changes = new Map([
      ...texts.newImages(),
      ...(statement === quiz.statement ? [] : setStatement(files, quiz.language, statement)),
      ...(shuffles === undefined || shuffles === shufflesAnswers(quiz)
        ? []
        : setShuffling(files, quiz, shuffles)),
    ]);
    return { files: changes, shuffles };
  });
  return warnings;
}
