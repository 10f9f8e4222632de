import type { VNode } from 'preact';
import type { Words } from '../words/index.ts';
import { Count } from './count.tsx';
import type { Outline, Part } from './outline.ts';

interface Props {
  outline: Outline;
  /** That of the quiz's texts. */
  language: string | undefined;
  words: Words;
}

/** A link to each question. A long paper folds them away, section by section. */
export function Navigator({ outline: { parts, isLong }, language, words }: Props): VNode {
  const lists = parts
    .filter(({ asked }) => asked.length > 0)
    .map((part) =>
      part.section ? (
        <details>
          <summary>
            <bdi lang={language}>{part.section.title}</bdi>{' '}
            <span class="unseen">{words.answered}</span>{' '}
            <Count of={part.wanted} section={part.index} />
          </summary>
          <Numbers part={part} words={words} />
        </details>
      ) : (
        <Numbers part={part} words={words} />
      ),
    );
  return (
    <nav class="navigator" aria-label={words.questions}>
      {isLong ? (
        <>
          <details id="navigator">
            <summary>
              {words.questions} <span class="unseen">{words.answered}</span>{' '}
              <Count of={parts.reduce((sum, { wanted }) => sum + wanted, 0)} section="all" />
            </summary>
            <div class="panel">
              {lists}
              <button type="button" data-ask-to-submit>
                {words.submit}
              </button>
            </div>
          </details>
          <button type="button" data-next="unanswered">
            {words.nextUnanswered}
          </button>
          <button type="button" data-next="flagged">
            {words.nextFlagged}
          </button>
        </>
      ) : (
        lists
      )}
    </nav>
  );
}

function Numbers({ part, words }: { part: Part; words: Words }): VNode {
  return (
    <div
      class="numbers"
      data-section={part.index}
      data-caption={[part.section?.title, words.review.outcomes.unanswered]
        .filter(Boolean)
        .join(' · ')}
      data-wanted={part.wanted}
    >
      {part.asked.map(({ id, title, number = 0 }) => (
        <a
          href={`#question-${id}`}
          title={words.question(number) + (title && `: ${title}`)}
          data-link={id}
        >
          {number}
        </a>
      ))}
    </div>
  );
}
