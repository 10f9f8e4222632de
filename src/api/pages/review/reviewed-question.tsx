import type { ComponentChildren, VNode } from 'preact';
import { formatPoints } from '../../../core/2-quiz/format/points.ts';
import type { Reviewed } from '../../../core/5-operations/reviews/review.ts';
import { Prose } from '../prose.tsx';
import { Answers } from '../questions/side-by-side.tsx';
import type { Words } from '../words/index.ts';

interface Props {
  reviewed: Reviewed;
  number: number;
  words: Words;
  /** That of the quiz's texts. */
  language?: string;
  /** Staff see the points that `hide_score` keeps from the student. */
  isForStaff?: boolean;
  children?: ComponentChildren;
}

const TONES = { correct: 'good', incorrect: 'bad', unanswered: '', pending: 'warn' };

export function ReviewedQuestion({
  reviewed,
  number,
  words,
  language,
  isForStaff,
  children,
}: Props): VNode {
  const { question, view, grade } = reviewed;
  const showsPoints = isForStaff ?? !question.definition.hide_score;
  const isPartial = grade.outcome === 'correct' && grade.points < grade.possible;
  return (
    <section
      class="question sheet reviewed"
      id={`question-${question.id}`}
      aria-labelledby={`title-${question.id}`}
    >
      <header>
        <h2 id={`title-${question.id}`}>
          <span class="quiet">{words.question(number)}</span>{' '}
          <span lang={language}>{question.title}</span>
        </h2>
        <p>
          <span class={`tag ${isPartial ? 'warn' : TONES[grade.outcome]}`}>
            {isPartial ? words.review.partlyCorrect : words.review.outcomes[grade.outcome]}
          </span>
          {showsPoints && (
            <span class="quiet">
              {grade.outcome === 'pending' ? '–' : formatPoints(grade.points)} / {question.score}
            </span>
          )}
        </p>
      </header>
      <div lang={language}>
        <Prose text={view.text} />
        <Answers reviewed={reviewed} words={words} />
      </div>
      {grade.comment && (
        <div class="notice">
          <strong>{words.review.teacherSays}</strong>
          <p class="verbatim">{grade.comment}</p>
        </div>
      )}
      {children}
    </section>
  );
}
