import type { VNode } from 'preact';
import type { Refusal } from '#platform/errors.ts';
import { hasBegun } from '#records/attempts/attempt.ts';
import type { Reply } from '../../http/reply.ts';
import { Facts } from '../facts.tsx';
import { sentenceFor } from '../message-page.tsx';
import { Moment } from '../moment.tsx';
import { page } from '../page.tsx';
import { Prose } from '../prose.tsx';
import { writingOf } from '../words/direction.ts';
import type { Words } from '../words/index.ts';
import { roomWords } from '../words/room.ts';
import { Announcements, linkSetup } from './notices.tsx';
import { setUp, type Sitting } from './sitting.ts';

interface Circumstances {
  /** Why "Begin" did not work. */
  refusal: Refusal | undefined;
  lastReviewPath: string | undefined;
  /** Given when this browser may not take the exam. */
  sebLink: string | undefined;
}

export function startPage(
  sitting: Sitting,
  { refusal, lastReviewPath, sebLink }: Circumstances,
): Reply {
  const { words, options } = setUp(sitting);
  const { exam, attempt } = sitting;
  const isWaiting = !hasBegun(attempt);
  const isClosed = isWaiting && exam.lockAt !== null && exam.now >= exam.lockAt;
  const complaint = isClosed
    ? words.refusals.exam_closed
    : !sebLink && refusal && sentenceFor({ status: 403, code: refusal.code }, words);
  const minutes = { style: 'unit', unit: 'minute', unitDisplay: 'long' } as const;

  return page(
    { ...options, status: refusal ? 403 : 200 },
    <main
      class="sheet"
      data-waiting={isWaiting && !isClosed ? JSON.stringify(linkSetup(sitting)) : undefined}
    >
      <div {...writingOf(sitting.quizLanguage, sitting.title, sitting.statement)}>
        <h1>{sitting.title}</h1>
        <Prose text={sitting.statement} />
      </div>
      <Facts
        facts={{
          [words.questions]: sitting.questionCount,
          [words.total]: words.points(sitting.total),
          [words.timeLimit]:
            exam.timeLimit?.toLocaleString(options.language, minutes) ?? words.noTimeLimit,
          [words.opens]: exam.unlockAt && exam.now < exam.unlockAt && <Moment at={exam.unlockAt} />,
          [isClosed ? words.closed : words.closes]: exam.lockAt && <Moment at={exam.lockAt} />,
        }}
      />
      {sitting.sections.length > 0 && <Sections sitting={sitting} words={words} />}
      {sitting.hasPenalty && <p class="notice">{words.hasPenalty}</p>}
      <p class="quiet">
        {words.savedAsYouGo} {exam.timeLimit !== null && words.clockRuns}{' '}
        {roomWords(words).recorded}
      </p>
      <Announcements words={words} />
      <noscript>
        <p class="notice bad">{words.needsScripts}</p>
      </noscript>
      {complaint && (
        <p class="notice bad" role="alert">
          {complaint}
        </p>
      )}
      {!isClosed &&
        (sebLink ? (
          <SebLink link={sebLink} sitting={sitting} words={words} />
        ) : (
          <BeginForm sitting={sitting} words={words} />
        ))}
      {lastReviewPath && (
        <p>
          <a href={lastReviewPath}>{words.review.openLast}</a>
        </p>
      )}
    </main>,
  );
}

function Sections({ sitting, words }: { sitting: Sitting; words: Words }): VNode {
  return (
    <>
      <h2>{words.sections}</h2>
      <ol class="sections">
        {sitting.sections.map(({ title, answerAny }) => (
          <li>
            <bdi lang={sitting.quizLanguage}>{title}</bdi>
            {answerAny !== undefined && <p class="quiet">{words.answerAny(answerAny)}</p>}
          </li>
        ))}
      </ol>
    </>
  );
}

/** Inside a Safe Exam Browser that sends no headers, the page's script shows its keys instead. */
function SebLink({
  link,
  sitting,
  words,
}: {
  link: string;
  sitting: Sitting;
  words: Words;
}): VNode {
  const { needsSeb, openSeb, wrongSeb } = roomWords(words);
  return (
    <div class="stack" data-seb={`${sitting.path}/seb`}>
      <p class="notice">{needsSeb}</p>
      <p class="notice bad" role="alert" hidden>
        {wrongSeb}
      </p>
      <p>
        <a href={link} target="_top">
          {openSeb}
        </a>
      </p>
    </div>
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
    <form method="post" action={`${path}/begin`} class="stack" data-begin>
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
