import { z } from 'zod';
import { saveAnswers } from '#records/attempts/answers.ts';
import { saveEdits } from '#records/attempts/edits.ts';
import { saveNotes } from '#records/attempts/notes.ts';
import { submitAttempt, submitIfTimeIsUp } from '#records/attempts/submit.ts';
import { beginAttempt } from '#operations/starting/begin.ts';
import { cancelAttempt } from '#operations/starting/cancel.ts';
import { MB } from '../http/body.ts';
import {
  booleanField,
  choiceField,
  entriesField,
  integerField,
  numberField,
} from '../http/input.ts';
import { jsonReply } from '../http/replies.ts';
import { route } from '../http/route.ts';
import { Answers, knownOf } from './answers-input.ts';
import { attemptJson, StudentAttemptJson } from './attempt-json.ts';
import { AttemptStateJson, clockJson, ClockJson } from './clock-json.ts';
import { checkBrowser } from './lockdown.ts';
import { AnswerJson } from './question-json.ts';
import { attemptBearer as rule } from './rules.ts';

const PATH = '/api/attempts/:attempt';
const LONGEST_WAIT_SECONDS = 60;

/** How long a step that needs a worker's result waits for it, unasked. */
export const BRIEF_WAIT_SECONDS = 5;

const Wait = z.object({ wait: numberField(0, 86_400).default(0) });

const Submit = z.object({ if: choiceField(['time_up']).optional() });

export const Begin = z.object({ access_code: z.string({ error: 'must be text' }).optional() });

const Notes = z.object({
  notes: entriesField(
    z.strictObject({
      flagged: booleanField.optional(),
      seconds: integerField(0, 100_000_000).optional(),
    }),
  ),
});

const Saved = ClockJson.extend({
  saved: z.array(z.string()),
  conflicts: z.array(z.string()).optional(),
  answers: z
    .record(z.string(), AnswerJson.nullable())
    .optional()
    .describe('Each stored answer that differs from the one that was sent.'),
});

export const attemptRoutes = [
  route(
    {
      method: 'put',
      path: `${PATH}/answers`,
      rule,
      load: 'save',
      body: Answers,
      bodyLimit: MB,
      replies: { 200: Saved },
    },
    async (call, { grant: attempt, body }) => {
      const { core } = call;
      const given = { answers: body.answers, madeAt: body.made_at };
      const known = knownOf(body);
      if (!known) {
        const saved = await call.waitFor(attempt.id, saveAnswers(core, attempt, given));
        return jsonReply(200, { ...clockJson(attempt), saved: saved.map(String) });
      }
      const saving = saveEdits(core, attempt, { ...given, known });
      const { saved, conflicts, differing } = await call.waitFor(attempt.id, saving);
      return jsonReply(200, {
        ...clockJson(attempt),
        saved: saved.map(String),
        conflicts: conflicts.map(String),
        answers: Object.fromEntries(differing),
      });
    },
  ),

  route(
    { method: 'get', path: PATH, rule, query: Wait, replies: { 200: StudentAttemptJson } },
    async (call, { grant, query }) => {
      const attempt = await call.watcher.settled(grant, Math.min(query.wait, LONGEST_WAIT_SECONDS));
      if (attempt.state === 'running') checkBrowser(call, attempt);
      return jsonReply(200, await attemptJson(call, attempt));
    },
  ),

  route(
    { method: 'put', path: `${PATH}/notes`, rule, body: Notes, replies: { 200: ClockJson } },
    async ({ core }, { grant: attempt, body }) => {
      await saveNotes(core, attempt, body.notes);
      return jsonReply(200, clockJson(attempt));
    },
  ),

  route(
    { method: 'get', path: `${PATH}/time`, rule, replies: { 200: ClockJson } },
    (_, { grant: attempt }) => jsonReply(200, clockJson(attempt)),
  ),

  route(
    {
      method: 'post',
      path: `${PATH}/begin`,
      rule,
      load: 'start',
      body: Begin,
      replies: { 200: StudentAttemptJson },
    },
    async (call, { grant, body }) => {
      checkBrowser(call, grant);
      const prepared = await call.watcher.settled(grant, BRIEF_WAIT_SECONDS);
      const { attempt } = await beginAttempt(call.core, prepared, body.access_code);
      return jsonReply(200, await attemptJson(call, attempt));
    },
  ),

  route(
    {
      method: 'post',
      path: `${PATH}/submit`,
      rule,
      query: Submit,
      replies: { 202: z.object({ state: AttemptStateJson }) },
    },
    async ({ core }, { grant: attempt, query }) => {
      const state = await (query.if ? submitIfTimeIsUp : submitAttempt)(core, attempt);
      return jsonReply(202, { state });
    },
  ),

  route(
    { method: 'post', path: `${PATH}/cancel`, rule, replies: { 200: StudentAttemptJson } },
    async (call, { grant: attempt }) =>
      jsonReply(200, await attemptJson(call, await cancelAttempt(call.core, attempt))),
  ),
];
