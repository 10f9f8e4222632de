import type { VNode } from 'preact';
import type { Answer } from '#quiz/questions/contract.ts';
import type { Note } from '#records/attempts/notes.ts';
import type { Reply } from '../../http/reply.ts';
import { clockJson } from '../../student/attempt-json.ts';
import type { StudentQuestion } from '../../student/questions.ts';
import { page } from '../page.tsx';
import { Passage, Prose } from '../prose.tsx';
import { pageOfType } from '../questions/index.ts';
import { renderInTurns } from '../rendered.tsx';
import type { Words } from '../words/index.ts';
import { ConflictNotice } from './conflict-notice.tsx';
import { Navigator } from './navigator.tsx';
import { setUp, type Sitting } from './sitting.ts';
import { SubmitDialog } from './submit-dialog.tsx';

interface Content {
  questions: StudentQuestion[];
  answers: Record<string, Answer>;
  notes: Record<string, Note>;
}

/** The running exam. Its script fills in the answers, and saves each change. */
export async function examPage(
  sitting: Sitting,
  { questions, answers, notes }: Content,
): Promise<Reply> {
  const { words, options } = setUp(sitting);
  const { attempt, links, token } = sitting;
  const asked = questions.filter(({ number }) => number);
  const api = new URL(links.attemptApi(attempt.id)).pathname;
  const setup = { api, token, answers, notes, ...clockJson(attempt), saveStates: words.saveStates };

  return page(
    options,
    <div data-exam={JSON.stringify(setup)}>
      <header class="exam-bar">
        <h1 lang={sitting.quizLanguage}>{sitting.title}</h1>
        <p class="save-state" role="status" data-save-state />
        <p class="countdown" hidden>
          <span>{words.timeLeft}</span> <strong role="timer" data-countdown />
        </p>
        <Navigator questions={asked} words={words} />
      </header>
      <main class="questions">
        <noscript>
          <p class="notice bad">{words.needsScripts}</p>
        </noscript>
        {await renderInTurns(
          questions.map((question) =>
            question.number ? (
              <QuestionCard question={question} language={sitting.quizLanguage} words={words} />
            ) : (
              <Passage {...question} language={sitting.quizLanguage} />
            ),
          ),
        )}
        <div class="actions">
          <button type="button" class="primary" data-ask-to-submit>
            {words.submit}
          </button>
        </div>
      </main>
      <SubmitDialog questions={asked} words={words} />
    </div>,
  );
}

interface CardProps {
  question: StudentQuestion;
  language: string | undefined;
  words: Words;
}

function QuestionCard({ question, language, words }: CardProps): VNode {
  const { id, type, title, number = 0, score } = question;
  return (
    <section
      class="question sheet"
      id={`question-${id}`}
      aria-labelledby={`title-${id}`}
      tabindex={-1}
      data-question={id}
      data-type={type}
    >
      <header>
        <h2 id={`title-${id}`}>
          <span class="quiet">{words.question(number)}</span> <span lang={language}>{title}</span>
        </h2>
        {score !== undefined && <span class="quiet">{words.points(score)}</span>}
      </header>
      <div lang={language}>
        <Prose text={question.text} id={`text-${id}`} />
        {pageOfType(question).Controls({ question, words })}
      </div>
      <ConflictNotice id={id} words={words} />
      <footer>
        <button type="button" class="plain" aria-pressed="false" data-flag>
          {words.flag}
        </button>
        <button type="button" class="plain" data-clear>
          {words.clearAnswer}
        </button>
      </footer>
    </section>
  );
}
