import { z } from 'zod';
import { forbidden, found, invalid, notFound } from '#platform/errors.ts';
import { mapInTurns } from '#platform/timing/turns.ts';
import type { Answer } from '#quiz/questions/contract.ts';
import type { PaperQuestion } from '#quiz/variants/paper.ts';
import { lacking } from '#tenancy/access/authority.ts';
import { amendAnswers, checkAnswer } from '#records/attempts/answers.ts';
import {
  type Attempt,
  examPaused,
  getAttempt,
  isFinished,
  isOverdue,
  loadPaper,
} from '#records/attempts/attempt.ts';
import { saveNotes } from '#records/attempts/notes.ts';
import { findVariant } from '#records/attempts/variant-cache.ts';
import { accommodate } from '#records/candidates/candidate.ts';
import { checkAddress } from '#records/exams/gates.ts';
import { allowsReview } from '#operations/reviews/review.ts';
import { type Granted, onlyIf } from '../../access/rules.ts';
import { MB } from '../../http/body.ts';
import type { Call } from '../../http/call.ts';
import { idField } from '../../http/input.ts';
import { type JsonReply, jsonReply } from '../../http/replies.ts';
import { route, type Rule } from '../../http/route.ts';
import { checkBrowser } from '../../student/lockdown.ts';
import { type AtSubmission, isGrader, isOwner, mayRead, OWNER, theSubmission } from './locators.ts';
import { type CanvasForm, formOf } from './question-forms.ts';
import { AnsweredJson, canvasQuestions, QuestionJson } from './question-json.ts';
import { Includes } from './submission-json.ts';
import { loadSubmission, type Submission } from './submission.ts';
import {
  attemptNumberField,
  checkAccess,
  checkToken,
  Credentials,
  runningAttempt,
} from './taking.ts';

const PATH = '/quiz_submissions/:submission/questions';

const Listing = Includes.extend({ quiz_submission_attempt: attemptNumberField.optional() });

const Given = z.object({ id: idField, answer: z.unknown().optional() });
const Answers = Credentials.extend({
  quiz_questions: z.array(Given, { error: 'must be a list of {id, answer}' }).max(1000),
});

const Answered = z.object({ quiz_submission_questions: z.array(AnsweredJson) });
type Answered = z.infer<typeof Answered>;

type Writing = Granted<AtSubmission> & { submission: Submission };

const owns = onlyIf(OWNER, theSubmission, isOwner);

const mayWrite: Rule<Writing> = {
  name: owns.name,
  async check(call) {
    const grant = await owns.check(call);
    const submission = await loadSubmission(call.core.db, grant.candidate);
    if (submission.attempt?.state === 'running') return { ...grant, submission };
    throw forbidden('attempt_submitted', 'The attempt is finished, and can no longer be changed.');
  },
};

async function attemptToWrite(
  call: Call,
  grant: Writing,
  credentials: Credentials,
): Promise<Attempt> {
  if (isOverdue(found('attempt', grant.submission.attempt), call.core.graceSeconds))
    throw invalid('time_up', "The attempt's time is up.");
  checkAccess(call, accommodate(grant.exam, grant.candidate), credentials);
  checkToken(call, grant.candidate, credentials);
  return runningAttempt(call, grant.submission, credentials);
}

function checkReading(call: Call, attempt: Attempt): void {
  checkAddress(attempt, call.address);
  checkBrowser(call, attempt);
  call.presence.note(attempt, call.source);
  if (attempt.isPaused) throw examPaused();
}

async function someQuestions(
  call: Call,
  attempt: Attempt,
  ids: number[],
): Promise<JsonReply<200, Answered>> {
  const questions = (await canvasQuestions(call, attempt, { forGrader: false })).filter(({ id }) =>
    ids.includes(id),
  );
  return jsonReply(200, { quiz_submission_questions: questions.map(({ answered }) => answered) });
}

/** As in Canvas, an unknown question is passed over, and so is one that comes without an answer. */
function amended(
  paper: (PaperQuestion & { form: CanvasForm })[],
  given: z.infer<typeof Given>[],
  stored: ReadonlyMap<number, Answer>,
): Map<number, Answer | null> {
  const changes = new Map<number, Answer | null>();
  for (const { id, answer } of given) {
    const shown = paper.find(({ question }) => question.id === id);
    if (!shown || (answer === undefined && shown.view.type !== 'MultipleChoice')) continue;
    const read = (): Answer | null => {
      const converted =
        answer === null ? null : shown.form.convert(answer, changes.get(id) ?? stored.get(id));
      // Canvas has no other way to untick everything, and that must not cost a penalty.
      const isCleared =
        Array.isArray(converted) && converted.length === 0 && shown.question.penalty;
      return converted === null || isCleared ? null : shown.read(converted, { allowsGaps: true });
    };
    changes.set(id, checkAnswer(shown, read));
  }
  return changes;
}

export const questionRoutes = [
  route(
    {
      method: 'get',
      path: PATH,
      rule: onlyIf(OWNER, theSubmission, mayRead),
      query: Listing,
      replies: { 200: Answered.extend({ quiz_questions: z.array(QuestionJson).optional() }) },
    },
    async (call, { grant, query }) => {
      const { db } = call.core;
      const submission = await loadSubmission(db, grant.candidate, query.quiz_submission_attempt);
      const attempt = await getAttempt(db, found('attempt', submission.attempt).id);
      const forGrader = isGrader(grant);
      if (!forGrader && !isFinished(attempt)) checkReading(call, attempt);
      const isWithheld = !forGrader && isFinished(attempt) && attempt.origin !== 'preview';
      if (isWithheld && !(await allowsReview(call.core, grant.exam))) {
        throw lacking('the right to see the results of this quiz');
      }

      const questions = await canvasQuestions(call, attempt, { forGrader });
      return jsonReply(200, {
        quiz_submission_questions: questions.map(({ answered }) => answered),
        ...(query.include.includes('quiz_question') && {
          quiz_questions: questions.map(({ plain }) => plain),
        }),
      });
    },
  ),

  route(
    {
      method: 'post',
      path: PATH,
      load: 'save',
      rule: mayWrite,
      body: Answers,
      bodyLimit: MB,
      replies: { 200: Answered },
    },
    async (call, { grant, body }) => {
      const attempt = await attemptToWrite(call, grant, body);
      const ids = body.quiz_questions.map(({ id }) => id);
      const named = await loadPaper(call.core, attempt, ids.map(String));
      const paper = await mapInTurns(named, (shown) => ({ ...shown, form: formOf(shown.view) }));
      const saving = amendAnswers(call.core, attempt, (stored) =>
        amended(paper, body.quiz_questions, stored),
      );
      await call.waitFor(attempt.id, saving);
      return someQuestions(call, attempt, ids);
    },
  ),

  ...['flag', 'unflag'].map((action) =>
    route(
      {
        method: 'put',
        path: `${PATH}/:question/${action}`,
        rule: mayWrite,
        body: Credentials,
        replies: { 200: Answered },
      },
      async (call, { grant, body }) => {
        const attempt = await attemptToWrite(call, grant, body);
        const id = call.id('question');
        if (!(await findVariant(call.core.db, attempt))?.some((question) => question.id === id))
          throw notFound('question');
        await saveNotes(
          call.core,
          attempt,
          new Map([[String(id), { flagged: action === 'flag' }]]),
        );
        return someQuestions(call, attempt, [id]);
      },
    ),
  ),
];
