import { z } from 'zod';
import { found } from '#platform/errors.ts';
import { mapInTurns } from '#platform/timing/turns.ts';
import { findQuestion } from '#quiz/quizzes/quiz.ts';
import {
  listAllQuestionFiles,
  planEdit,
  planNew,
  planRemoval,
} from '#operations/publishing/question-plans.ts';
import { authorQuiz } from '#operations/publishing/author.ts';
import { findManuscript } from '#operations/publishing/manuscript.ts';
import { holding } from '../../access/rules.ts';
import { MB } from '../../http/body.ts';
import { unlessEmpty } from '../../http/input.ts';
import { jsonReply } from '../../http/replies.ts';
import { route } from '../../http/route.ts';
import { Paged, pagedReply, pageOf } from '../lists.ts';
import { authoredJson, AuthoredQuestionJson, converting, textsOf } from './authored-json.ts';
import { QUIZ_PATH, theQuiz } from './locators.ts';
import { EMPTY, NO_CONTENT } from './no-content.ts';
import { QuestionInput, wishesOf } from './question-input.ts';

/** Even reading shows the key. */
const rule = holding('manage_assignments', theQuiz);
const path = `${QUIZ_PATH}/questions`;
const writing = { rule, body: z.object({ question: QuestionInput }), bodyLimit: 10 * MB };

const notOfAttempts = unlessEmpty(
  z.never({
    error: 'must be left out. Ask /quiz_submissions/:id/questions for those of an attempt',
  }),
);

const Written = AuthoredQuestionJson.extend({ warnings: z.array(z.string()) });

export const authoredQuestionRoutes = [
  route(
    {
      method: 'get',
      path,
      rule,
      query: Paged.extend({ quiz_submission_id: notOfAttempts }),
      replies: { 200: z.array(AuthoredQuestionJson) },
    },
    async (call, { grant: { exam }, query }) => {
      const manuscript = await findManuscript(call.core.db, exam);
      if (!manuscript) return pagedReply(call, query, 0, []);
      const { questions } = manuscript.quiz;
      const { page, perPage } = pageOf(query);
      const listed = await mapInTurns(
        questions.slice((page - 1) * perPage, page * perPage),
        (question) => authoredJson(call, exam, manuscript, question),
      );
      return pagedReply(call, query, questions.length, listed);
    },
  ),

  route(
    { method: 'get', path: `${path}/:question`, rule, replies: { 200: AuthoredQuestionJson } },
    async (call, { grant: { exam } }) => {
      const manuscript = found('question', await findManuscript(call.core.db, exam));
      const question = found('question', findQuestion(manuscript.quiz, call.id('question')));
      return jsonReply(200, authoredJson(call, exam, manuscript, question));
    },
  ),

  route(
    { method: 'post', path, ...writing, replies: { 200: Written } },
    async (call, { grant: { actor, exam }, body }) => {
      let made: { file?: string; warnings: string[] } = { warnings: [] };
      const saved = await authorQuiz(call.core, actor, exam, async (manuscript) => {
        const texts = textsOf(call, manuscript);
        const former = await listAllQuestionFiles(call.core.db, exam);
        const plan = planNew(manuscript, wishesOf(body.question), texts, former);
        const { file, ...change } = await converting('question', plan);
        made = { file, warnings: [...texts.notes] };
        return change;
      });
      const question = found(
        'question',
        saved.quiz.questions.find(({ file }) => file === made.file),
      );
      return jsonReply(200, {
        ...authoredJson(call, exam, saved, question),
        warnings: made.warnings,
      });
    },
  ),

  route(
    { method: 'put', path: `${path}/:question`, ...writing, replies: { 200: Written } },
    async (call, { grant: { actor, exam }, body }) => {
      const id = call.id('question');
      let warnings: string[] = [];
      const saved = await authorQuiz(call.core, actor, exam, async (manuscript) => {
        const texts = textsOf(call, manuscript);
        const plan = planEdit(manuscript, id, wishesOf(body.question), texts);
        const change = await converting('question', plan);
        warnings = [...texts.notes];
        return change;
      });
      const question = found('question', findQuestion(saved.quiz, id));
      return jsonReply(200, { ...authoredJson(call, exam, saved, question), warnings });
    },
  ),

  route(
    { method: 'delete', path: `${path}/:question`, rule, replies: { 204: EMPTY } },
    async (call, { grant }) => {
      await authorQuiz(call.core, grant.actor, grant.exam, (manuscript) => {
        const { file } = found('question', findQuestion(manuscript.quiz, call.id('question')));
        return planRemoval(manuscript, [file]);
      });
      return NO_CONTENT;
    },
  ),
];
