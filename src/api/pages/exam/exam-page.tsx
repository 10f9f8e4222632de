import type { VNode } from 'preact';
import type { Answer } from '#quiz/questions/contract.ts';
import type { Note } from '#records/attempts/notes.ts';

import type { StudentQuestion } from '../../student/questions.ts';
import { Passage, Prose } from '../prose.tsx';
import { streamedPage, StreamedParts, type StreamedReply } from '../rendered.tsx';
import { type Writing, writingOf } from '../words/direction.ts';
import type { Words } from '../words/index.ts';
import { Navigator } from './navigator.tsx';
import { Announcements, linkSetup, PauseNotice } from './notices.tsx';
import { hasChoice, outlineOf, type Part } from './outline.ts';
import { QuestionCard } from './question-card.tsx';
import { setUp, type Sitting } from './sitting.ts';
import { SubmitDialog } from './submit-dialog.tsx';

interface Content {
  questions: StudentQuestion[];
  answers: Record<string, Answer>;
  notes: Record<string, Note>;
}

/**
 * The running exam. Its script fills in the answers, and saves each change. All that the script
 * needs comes before the questions, so the first can be answered while the last are on their way.
 */
export function examPage(sitting: Sitting, { questions, answers, notes }: Content): StreamedReply {
  const { words, options } = setUp(sitting);
  const { quizLanguage: language } = sitting;
  const outline = outlineOf(sitting.sections, questions);
  const writing = writingOf(language, sitting.statement, ...questions.map(({ text }) => text));

  const { saveStates, marks } = words;
  const setup = { ...linkSetup(sitting), answers, notes, saveStates, marks };
  const { isLong } = outline;

  const sheets = outline.parts.flatMap((part) => [
    <SectionHead part={part} writing={writing} words={words} />,
    ...part.entries.map((question) =>
      question.number ? (
        <QuestionCard {...{ question, part, isLong, writing, words }} />
      ) : (
        <Passage {...question} language={language} />
      ),
    ),
  ]);
  return streamedPage(
    options,
    <div class={isLong ? 'long' : undefined} data-exam={JSON.stringify(setup)}>
      <header class="exam-bar">
        <h1 lang={language} dir="auto">
          {sitting.title}
        </h1>
        <p class="save-state" role="status" data-save-state />
        <p class="countdown" hidden>
          <span>{words.timeLeft}</span> <strong role="timer" data-countdown />
        </p>
        <Navigator outline={outline} language={language} words={words} />
        <p class="alarm" role="status" data-surplus-list hidden>
          {words.surplusList} <span />
        </p>
        <p class="alarm" role="alert" data-cut-short hidden>
          {words.cutShort}
        </p>
        <Announcements words={words} />
      </header>
      <section class="sheet narrow" tabindex={-1} data-pause hidden>
        <PauseNotice words={words} />
      </section>
      <SubmitDialog words={words} />
      <main class="questions">
        <noscript>
          <p class="notice bad">{words.needsScripts}</p>
        </noscript>
        <StreamedParts />
        <div class="actions">
          <button type="button" class="primary" data-ask-to-submit>
            {words.submit}
          </button>
        </div>
      </main>
    </div>,
    sheets,
  );
}

function SectionHead(props: { part: Part; writing: Writing; words: Words }): VNode | null {
  const { part, writing, words } = props;
  if (!part.section) return null;
  return (
    <div class="section-head" id={`section-${part.index + 1}`}>
      <div {...writing}>
        <h2>{part.section.title}</h2>
        <Prose text={part.section.statement} />
      </div>
      {hasChoice(part) && <p class="notice">{words.answerAny(part.wanted)}</p>}
    </div>
  );
}
