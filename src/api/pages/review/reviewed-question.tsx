import type { ComponentChildren, VNode } from 'preact';
import { formatPoints } from '#quiz/format/points.ts';
import type { Reviewed } from '#operations/reviews/review.ts';
import { Passage, Prose } from '../prose.tsx';
import { pageOfType } from '../questions/index.ts';
import { writingOf } from '../words/direction.ts';
import type { Words } from '../words/index.ts';
import { ReviewedRubric } from './rubric.tsx';

interface Props {
  reviewed: Reviewed;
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
  words,
  language,
  isForStaff,
  children,
}: Props): VNode {
  const { question, number = 0, view, grade, passages } = reviewed;
  const showsPoints = isForStaff ?? !question.definition.hide_score;
  const isPartial = grade.outcome === 'correct' && grade.points < grade.possible;
  return (
    <>
      {passages.map((passage) => (
        <Passage {...passage} language={language} />
      ))}
      <section
        class="question sheet reviewed"
        id={`question-${question.id}`}
        aria-labelledby={`title-${question.id}`}
      >
        <header>
          <h2 id={`title-${question.id}`}>
            <span class="quiet">{words.question(number)}</span>{' '}
            <bdi lang={language}>{question.title}</bdi>
          </h2>
          <p>
            <span class={`tag ${isPartial ? 'warn' : TONES[grade.outcome]}`}>
              {grade.isSpare
                ? words.review.notCounted
                : isPartial
                  ? words.review.partlyCorrect
                  : words.review.outcomes[grade.outcome]}
            </span>
            {showsPoints && !grade.isSpare && (
              <span class="quiet" dir="ltr">
                {grade.outcome === 'pending' ? '–' : formatPoints(grade.points)} / {question.score}
              </span>
            )}
          </p>
        </header>
        <div {...writingOf(language, view.text)}>
          <Prose text={view.text} />
          {pageOfType(view).Review({ view, reviewed, words })}
        </div>
        <ReviewedRubric
          items={reviewed.rubric?.reviewed ?? []}
          {...{ showsPoints, words, language }}
        />
        {reviewed.feedback && (
          <div class="notice solution">
            <strong>{words.review.solution}</strong>
            <div {...writingOf(language, reviewed.feedback)}>
              <Prose text={reviewed.feedback} />
            </div>
          </div>
        )}
        {grade.comment && (
          <div class="notice">
            <strong>{words.review.teacherSays}</strong>
            <p class="verbatim">{grade.comment}</p>
          </div>
        )}
        {children}
      </section>
    </>
  );
}
