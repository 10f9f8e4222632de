import type { SignedResult } from '#operations/launches/signed-result.ts';
import type { Reply } from '../../http/reply.ts';
import { page } from '../page.tsx';
import { Score } from './score.tsx';
import { setUp, type Sitting } from './sitting.ts';

export function gradingPage(sitting: Sitting): Reply {
  const { words, options } = setUp(sitting);
  return page(
    { ...options, refreshSeconds: 2 },
    <main class="sheet narrow">
      <h1>{words.submitted}</h1>
      <p role="status">{words.grading}</p>
    </main>,
  );
}

export function failedPage(sitting: Sitting): Reply {
  const { words, options } = setUp(sitting);
  return page(
    options,
    <main class="sheet narrow">
      <h1>{words.failedTitle}</h1>
      <p>
        {words.failed} <strong>{sitting.attempt.id}</strong>
      </p>
    </main>,
  );
}

/** Shows the outcome, and has the browser post it to the institute's `surl`. */
export function returnPage(
  sitting: Sitting,
  { result, reviewPath }: { result: SignedResult | undefined; reviewPath: string },
): Reply {
  const { words, options } = setUp(sitting);
  const { state, score } = sitting.attempt;
  return page(
    { ...options, postsAway: true },
    <main class="sheet narrow">
      <h1>{state === 'cancelled' ? words.putOff : words.submitted}</h1>
      {score !== null && <Score score={score} total={sitting.total} words={words} />}
      {state === 'pending_review' && <p class="notice">{words.pending}</p>}
      {score !== null && (
        <p>
          <a href={reviewPath}>{words.review.open}</a>
        </p>
      )}
      {result && (
        <form method="post" action={result.url} data-send-at-once>
          {Object.entries(result.fields).map(([name, value]) => (
            <input type="hidden" name={name} value={value} />
          ))}
          <p class="quiet">{words.returning}</p>
          <button class="primary">{words.continue}</button>
        </form>
      )}
    </main>,
  );
}
