import type { VNode } from 'preact';
import type { StudentQuestion } from '../../student/questions.ts';
import type { Words } from '../words/index.ts';

export interface QuestionList {
  questions: StudentQuestion[];
  words: Words;
}

/** A link to each question. Its marks are shown in colour, and spoken in words. */
export function Navigator({ questions, words }: QuestionList): VNode {
  return (
    <nav class="navigator" aria-label={words.questions}>
      {questions.map(({ id, title }, index) => (
        <a href={`#question-${id}`} title={title} id={`link-${id}`}>
          {index + 1}
          {Object.entries(words.marks).map(([mark, word]) => (
            <span class="unseen" data-mark={mark} hidden>
              , {word}
            </span>
          ))}
        </a>
      ))}
    </nav>
  );
}
