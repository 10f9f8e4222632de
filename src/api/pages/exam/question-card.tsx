import type { VNode } from 'preact';
import type { StudentQuestion } from '../../student/questions.ts';
import { Prose } from '../prose.tsx';
import { pageOfType } from '../questions/index.ts';
import type { Writing } from '../words/direction.ts';
import type { Words } from '../words/index.ts';
import { ConflictNotice } from './conflict-notice.tsx';
import { Count } from './count.tsx';
import { hasChoice, type Part } from './outline.ts';

interface Props {
  question: StudentQuestion;
  part: Part;
  isLong: boolean;
  writing: Writing;
  words: Words;
}

export function QuestionCard({ question, part, isLong, writing, words }: Props): VNode {
  const { id, type, title, number = 0, score, penalty } = question;
  const Heading = part.section ? 'h3' : 'h2';
  const body = (
    <div {...writing}>
      <Prose text={question.text} id={`text-${id}`} />
      {pageOfType(question).Controls({ question, words })}
    </div>
  );
  return (
    <section
      class="question sheet"
      id={`question-${id}`}
      aria-labelledby={`title-${id}`}
      tabindex={-1}
      data-question={id}
      data-type={type}
    >
      <header dir={writing.dir}>
        <Heading id={`title-${id}`}>
          <span class="quiet">{words.question(number)}</span> <bdi lang={writing.lang}>{title}</bdi>
        </Heading>
        {score !== undefined && <bdi class="quiet">{words.points(score)}</bdi>}
      </header>
      {/* See browser/unpacker.ts. */}
      {isLong ? <noscript>{body}</noscript> : body}
      {penalty ? (
        <p class="quiet terms">
          {(question.penalty_varies ? words.penaltyUpTo : words.penalty)(penalty)}
        </p>
      ) : null}
      {hasChoice(part) && (
        <>
          <p class="quiet terms">
            {words.answeredInSection}: <Count of={part.wanted} section={part.index} />
          </p>
          <p class="notice bad terms" role="alert" data-surplus hidden>
            {words.surplus}
          </p>
        </>
      )}
      <ConflictNotice id={id} words={words} />
      <footer>
        <button type="button" class="plain" aria-pressed="false" data-flag>
          {words.flag}
        </button>
        <button type="button" class="plain" data-clear>
          {words.clearAnswer}
        </button>
      </footer>
      {isLong && (
        <a class="skip" href="#navigator">
          {words.toNavigator}
        </a>
      )}
    </section>
  );
}
