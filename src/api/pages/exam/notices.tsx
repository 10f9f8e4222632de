import type { VNode } from 'preact';
import type { Reply } from '../../http/reply.ts';
import { clockJson } from '../../student/clock-json.ts';
import { page } from '../page.tsx';
import type { Words } from '../words/index.ts';
import { roomWords } from '../words/room.ts';
import { setUp, type Sitting } from './sitting.ts';

/** What a page's script needs to call the attempt's API. */
export function linkSetup({ attempt, links, token }: Sitting): object {
  return { api: new URL(links.attemptApi(attempt.id)).pathname, token, ...clockJson(attempt) };
}

/** Its script fills it in. */
export function Announcements({ words }: { words: Words }): VNode {
  const { announcements, paused, resumed, moreTime } = roomWords(words);
  return (
    <>
      <details class="announcements" hidden>
        <summary>
          {announcements} <span />
        </summary>
        <ol tabindex={0} aria-label={announcements} />
      </details>
      <p
        class="unseen"
        aria-live="assertive"
        data-herald={JSON.stringify({ paused, resumed, moreTime })}
      />
    </>
  );
}

export function PauseNotice({ words }: { words: Words }): VNode {
  const { paused, clockStopped } = roomWords(words);
  return (
    <>
      <h2>{paused}</h2>
      <p>{clockStopped}</p>
    </>
  );
}

/** Has no questions, and loads them once the exam goes on. */
export function pausedPage(sitting: Sitting): Reply {
  const { words, options } = setUp(sitting);
  return page(
    options,
    <main class="sheet narrow" data-waiting={JSON.stringify(linkSetup(sitting))}>
      <h1 lang={sitting.quizLanguage} dir="auto">
        {sitting.title}
      </h1>
      <PauseNotice words={words} />
      <Announcements words={words} />
    </main>,
  );
}
