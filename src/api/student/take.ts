import { Refusal } from '#platform/errors.ts';
import type { Attempt } from '#records/attempts/attempt.ts';
import { readNotes } from '#records/attempts/notes.ts';
import { lastFinished } from '#operations/lti/seats.ts';
import { beginAttempt } from '#operations/starting/begin.ts';
import { cancelAttempt } from '#operations/starting/cancel.ts';
import type { Call } from '../http/call.ts';
import { PAGE, REDIRECT } from '../http/replies.ts';
import { type Reply, seeOther } from '../http/reply.ts';
import { route, type Rule } from '../http/route.ts';
import { examPage } from '../pages/exam/exam-page.tsx';
import { gzipped } from '../pages/exam/gzipped.ts';
import { pausedPage } from '../pages/exam/notices.tsx';
import type { Sitting } from '../pages/exam/sitting.ts';
import { startPage } from '../pages/exam/start-page.tsx';
import { failedPage, gradingPage } from '../pages/exam/status-pages.tsx';
import { Begin, BRIEF_WAIT_SECONDS } from './attempt-api.ts';
import { loadCover } from './cover.ts';
import { checkBrowser, isRightBrowser, openingLink } from './lockdown.ts';
import { outcomePage } from './outcome.ts';
import { loadQuestions } from './questions.ts';
import { reviewPathOf } from './review.ts';
import { attemptLink } from './rules.ts';

const PATH = '/take/:attempt/:token';

const rule: Rule<Attempt> = {
  name: attemptLink.name,
  async check(call) {
    const attempt = await attemptLink.check(call);
    call.language = attempt.language;
    return attempt;
  },
};

export const takeRoutes = [
  route({ method: 'get', path: PATH, rule, replies: { 200: PAGE } }, async (call, { grant }) => {
    // The start page needs no variant, so it does not wait for one.
    const seconds = grant.state === 'submitted' ? BRIEF_WAIT_SECONDS : 0;
    return pageOf(call, await call.watcher.settled(grant, seconds));
  }),

  route(
    {
      method: 'post',
      path: `${PATH}/begin`,
      rule,
      load: 'start',
      body: Begin,
      replies: { 303: REDIRECT },
    },
    async (call, { grant, body }) => {
      const attempt = await call.watcher.settled(grant, BRIEF_WAIT_SECONDS);
      try {
        checkBrowser(call, attempt);
        await beginAttempt(call.core, attempt, body.access_code);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        const mayTryAgain = attempt.state === 'preparing' || attempt.state === 'ready';
        if (mayTryAgain) return start(call, await sittingOf(call, attempt), error);
      }
      return seeOther(pathOf(call, attempt));
    },
  ),

  route(
    { method: 'post', path: `${PATH}/cancel`, rule, replies: { 303: REDIRECT } },
    async (call, { grant: attempt }) => {
      await cancelAttempt(call.core, attempt);
      return seeOther(pathOf(call, attempt));
    },
  ),
];

async function pageOf(call: Call, attempt: Attempt): Promise<Reply> {
  const sitting = await sittingOf(call, attempt);
  switch (attempt.state) {
    case 'preparing':
    case 'ready':
      return start(call, sitting);
    case 'running':
      if (!isRightBrowser(call, attempt)) return start(call, sitting);
      return attempt.isPaused ? pausedPage(sitting) : running(call, sitting);
    case 'submitted':
      return gradingPage(sitting);
    case 'graded':
    case 'pending_review':
    case 'cancelled':
      return outcomePage(call, sitting);
    case 'failed':
      return failedPage(sitting);
  }
}

async function running(call: Call, sitting: Sitting): Promise<Reply> {
  const [content, notes] = await Promise.all([
    loadQuestions(call, sitting.attempt),
    readNotes(call.core.db, sitting.attempt.id),
  ]);
  return gzipped(call, examPage(sitting, { ...content, notes: Object.fromEntries(notes) }));
}

/** An LMS has one link for the exam, so the way back to a result is through its next start page. */
async function start(call: Call, sitting: Sitting, refusal?: Refusal): Promise<Reply> {
  const { attempt } = sitting;
  const last = attempt.origin === 'lti' ? await lastFinished(call.core.db, attempt) : undefined;
  const isLockedOut = !isRightBrowser(call, attempt);
  return startPage(sitting, {
    refusal,
    sebLink: isLockedOut ? openingLink(call.links, attempt, sitting.token) : undefined,
    lastReviewPath: last && reviewPathOf(call, { id: last.id, now: attempt.now }),
  });
}

async function sittingOf(call: Call, attempt: Attempt): Promise<Sitting> {
  const cover = await loadCover(call, attempt);
  const token = call.param('token');
  return { ...cover, attempt, token, links: call.links, path: pathOf(call, attempt) };
}

function pathOf(call: Call, attempt: Attempt): string {
  return new URL(call.links.take(attempt.id, call.param('token'))).pathname;
}
