import type { VNode } from 'preact';
import type { Reply } from '../http/reply.ts';
import type { Failure } from '../http/wire.ts';
import type { Links } from '../links.ts';
import { Moment } from './moment.tsx';
import { page } from './page.tsx';
import { en } from './words/en.ts';
import { type Words, wordsIn } from './words/index.ts';

const STALE_LAUNCH = ['old_timestamp', 'reused_nonce', 'reused_state', 'bad_state'];

/** Says why a request failed, in the first of `languages` that we have. */
export function messagePage(links: Links, failure: Failure, languages: string[]): Reply {
  const { status, code, message, moment } = failure;
  const { language, words } = wordsIn(...languages);
  const title = status >= 500 ? words.failure.tryAgain : words.failure.title;
  // The message is English, and more exact than our sentence, but it tells its time in UTC.
  const said = words === en && !moment ? message : sentenceFor(failure, words);
  return page(
    { links, title, language, status, audience: 'student', script: moment && 'student.js' },
    <main class="sheet narrow">
      <h1>{title}</h1>
      <p>{said}</p>
      {moment && (
        <p>
          {code === 'exam_closed' ? words.closed : words.opens}: <Moment at={moment} />
        </p>
      )}
      <Cause code={code} message={said === message || moment ? undefined : message} words={words} />
    </main>,
  );
}

/** What a refusal means to a student. One that only a set-up can cause has a general sentence. */
export function sentenceFor(
  { status, code }: Pick<Failure, 'status' | 'code'>,
  words: Words,
): string {
  const { refusals, failure } = words;
  const own = new Map(Object.entries(refusals)).get(code);
  if (own) return own;
  if (status === 429 || code === 'overloaded') return failure.busy;
  if (status >= 500) return failure.ourFault;
  if (STALE_LAUNCH.includes(code)) return failure.stale;
  return ['wrong_role', 'missing_permission'].includes(code) ? failure.notAllowed : failure.other;
}

/** For whoever must mend a set-up. */
function Cause({ code, message, words }: { code: string; message?: string; words: Words }): VNode {
  return (
    <>
      <p class="quiet">
        {words.failure.mention} <code>{code}</code>
      </p>
      {message && (
        <p class="quiet" lang="en" dir="ltr">
          {message}
        </p>
      )}
    </>
  );
}
