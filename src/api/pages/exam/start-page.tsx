import type { VNode } from 'preact';
import type { Refusal } from '#platform/errors.ts';
import type { Reply } from '../../http/reply.ts';
import { Moment } from '../moment.tsx';
import { page } from '../page.tsx';
import { Prose } from '../prose.tsx';
import type { Words } from '../words/index.ts';
import { setUp, type Sitting } from './sitting.ts';

interface Circumstances {
  /** Why "Begin" did not work. */
  refusal: Refusal | undefined;
  lastReviewPath: string | undefined;
}

export function startPage(sitting: Sitting, { refusal, lastReviewPath }: Circumstances): Reply {
  const { words, options } = setUp(sitting);
  const { exam } = sitting;
  const refusals = new Map(Object.entries(words.refusals));
  const isClosed = exam.lockAt !== null && exam.now >= exam.lockAt;
  const complaint = isClosed
    ? words.refusals.exam_closed
    : refusal && (refusals.get(refusal.code) ?? refusal.message);
  const minutes = { style: 'unit', unit: 'minute', unitDisplay: 'long' } as const;

  return page(
    { ...options, status: refusal ? 403 : 200 },
    <main class="sheet">
      <div lang={sitting.quizLanguage}>
        <h1>{sitting.title}</h1>
        <Prose text={sitting.statement} />
      </div>
      <dl class="facts">
        <div>
          <dt>{words.questions}</dt>
          <dd>{sitting.questionCount}</dd>
        </div>
        <div>
          <dt>{words.timeLimit}</dt>
          <dd>{exam.timeLimit?.toLocaleString(options.language, minutes) ?? words.noTimeLimit}</dd>
        </div>
        {exam.lockAt && (
          <div>
            <dt>{words.closes}</dt>
            <dd>
              <Moment at={exam.lockAt} />
            </dd>
          </div>
        )}
      </dl>
      <p class="quiet">
        {words.savedAsYouGo} {exam.timeLimit !== null && words.clockRuns}
      </p>
      <noscript>
        <p class="notice bad">{words.needsScripts}</p>
      </noscript>
      {complaint && (
        <p class="notice bad" role="alert">
          {complaint}
        </p>
      )}
      {!isClosed && <BeginForm sitting={sitting} words={words} />}
      {lastReviewPath && (
        <p>
          <a href={lastReviewPath}>{words.review.openLast}</a>
        </p>
      )}
    </main>,
  );
}

function BeginForm({
  sitting: { exam, attempt, path },
  words,
}: {
  sitting: Sitting;
  words: Words;
}): VNode {
  return (
    <form method="post" action={`${path}/begin`} class="stack">
      {exam.accessCode !== null && (
        <label class="field">
          {words.accessCode}
          <input name="access_code" autocomplete="off" autocapitalize="off" required />
        </label>
      )}
      <div class="actions">
        <button class="primary">{words.begin}</button>
        {/* Only a new launch reopens an attempt that was put off. */}
        {attempt.origin === 'launch' && (
          <button formaction={`${path}/cancel`} formnovalidate>
            {words.takeLater}
          </button>
        )}
      </div>
    </form>
  );
}
