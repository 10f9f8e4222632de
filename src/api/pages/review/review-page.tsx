import type { VNode } from 'preact';
import { formatPoints, type Points } from '#quiz/format/points.ts';
import type { SectionTotals } from '#quiz/scoring/score.ts';
import type { AttemptRecord } from '#records/attempts/records.ts';
import type { Ranking } from '#records/results/ranks.ts';
import type { Thread } from '#operations/reviews/comments.ts';
import {
  type Average,
  compareSubjects,
  compareTimes,
  type Comparison,
} from '#operations/reviews/comparison.ts';
import type { Reviewed, Withheld } from '#operations/reviews/review.ts';
import type { Reply } from '../../http/reply.ts';
import type { Links } from '../../links.ts';
import type { Cover } from '../../student/cover.ts';
import { BarChart } from '../charts.tsx';
import { formatSeconds } from '../duration.ts';
import { Score } from '../exam/score.tsx';
import { Facts } from '../facts.tsx';
import { page } from '../page.tsx';
import { renderInTurns } from '../rendered.tsx';
import { Tabs } from '../tabs.tsx';
import { type Words, wordsIn } from '../words/index.ts';
import { Discussion } from './discussion.tsx';
import { ReviewedQuestion } from './reviewed-question.tsx';
import { SectionHeading, SectionTable } from './sections.tsx';

export const FILTERS = ['all', 'correct', 'incorrect', 'unanswered'] as const;
export type Filter = (typeof FILTERS)[number];

interface Summary extends Cover, Ranking {
  links: Links;
  attempt: AttemptRecord;
  /** The least score, if that is what has raised this one. */
  raisedTo: Points | undefined;
}

export interface Details {
  /** Of this review, with its pass. */
  path: string;
  filter: Filter;
  questions: Reviewed[];
  sections: SectionTotals[];
  averages: Average[];
  /** Undefined for one who may not read them. */
  threads: Thread[] | undefined;
  mayPost: boolean;
}

export async function reviewPage(summary: Summary, details: Details | Withheld): Promise<Reply> {
  const { language, words } = wordsIn(summary.language);
  const title = `${words.review.title}: ${summary.title}`;
  return page(
    { links: summary.links, title, language, audience: 'student', script: 'student.js' },
    <main class="questions">
      <Outcome summary={summary} words={words} />
      {typeof details === 'string' ? (
        <p class="sheet">{words.review.withheld[details]}</p>
      ) : (
        <>
          <Sections summary={summary} details={details} words={words} />
          <Charts details={details} words={words} />
          {await questionList(summary, details, words)}
        </>
      )}
    </main>,
  );
}

function Outcome({ summary, words }: { summary: Summary; words: Words }): VNode {
  const { attempt, rank, maxRank, percentile } = summary;
  const { score, scoreBeforeRegrade, fudge, startedAt, finishedAt } = attempt;
  const { review } = words;
  return (
    <div class="sheet">
      <p class="quiet">
        {review.title} · {attempt.name}
      </p>
      <h1 lang={summary.quizLanguage}>
        <bdi>{summary.title}</bdi>
      </h1>
      {score !== null && (
        <>
          <Score score={score} total={summary.total} words={words} />
          <Facts
            facts={{
              [review.rank]: rank !== null && review.rankOf(rank, maxRank),
              [review.percentile]: percentile,
              [review.outcomes.correct]: attempt.correctCount,
              [review.outcomes.incorrect]: attempt.incorrectCount,
              [review.outcomes.unanswered]: attempt.unansweredCount,
              [review.timeTaken]:
                startedAt && finishedAt && formatSeconds((+finishedAt - +startedAt) / 1000),
            }}
          />
        </>
      )}
      {attempt.state === 'pending_review' && <p class="notice">{words.pending}</p>}
      {scoreBeforeRegrade !== null && (
        <p class="notice">{review.regraded(inSentence(scoreBeforeRegrade))}</p>
      )}
      {summary.raisedTo !== undefined && (
        <p class="notice">{review.floor(inSentence(summary.raisedTo))}</p>
      )}
      {fudge !== null && fudge !== 0 && <p class="notice">{review.adjusted(inSentence(fudge))}</p>}
    </div>
  );
}

/** Among right-to-left words, a minus would go to the wrong side. */
function inSentence(points: Points): string {
  return points < 0 ? `\u2066${formatPoints(points)}\u2069` : formatPoints(points);
}

function Sections({
  summary,
  details,
  words,
}: {
  summary: Summary;
  details: Details;
  words: Words;
}): VNode | null {
  if (details.sections.length === 0) return null;
  const hidden = details.questions.filter(({ question }) => question.definition.hide_score);
  return (
    <div class="sheet">
      <h2>{words.review.bySection}</h2>
      <SectionTable
        sections={details.sections}
        percentiles={summary.sectionPercentiles}
        hides={(index) => hidden.some(({ question }) => question.section === index)}
        words={words}
        language={summary.quizLanguage}
      />
    </div>
  );
}

function Charts({
  details: { questions, averages },
  words: { review },
}: {
  details: Details;
  words: Words;
}): VNode {
  function chart(
    title: string,
    comparisons: Comparison[],
    scale: { format: (value: number) => string; full?: number },
  ): VNode | false {
    const rows = comparisons.map(({ label, own, others }) => ({
      label: label || review.otherSubject,
      values: [own, others],
    }));
    const hasClass = comparisons.some(({ others }) => others !== undefined);
    return (
      comparisons.some(({ label }) => label !== '') && (
        <div class="sheet">
          <h2>{title}</h2>
          <BarChart
            series={hasClass ? [review.you, review.classAverage] : [review.you]}
            rows={rows}
            {...scale}
          />
          {averages.some(({ hasSamples }) => hasSamples) && (
            <p class="quiet">{review.sampleData}</p>
          )}
        </div>
      )
    );
  }
  return (
    <div class="columns">
      {chart(review.bySubject, compareSubjects(questions, averages), {
        format: (value) => `${Math.round(value)}%`,
        full: 100,
      })}
      {chart(review.timeSpent, compareTimes(questions, averages), { format: formatSeconds })}
    </div>
  );
}

async function questionList(summary: Summary, details: Details, words: Words): Promise<VNode> {
  const language = summary.quizLanguage;
  const { path, questions, threads, mayPost } = details;
  const passing = (filter: Filter): Reviewed[] =>
    questions.filter(
      ({ grade }) => filter === 'all' || (grade.outcome === filter && !grade.isSpare),
    );
  const tabs = FILTERS.map((filter) => ({
    label: `${filter === 'all' ? words.review.all : words.review.outcomes[filter]} (${passing(filter).length})`,
    href: `${path}?show=${filter}#filter`,
    isCurrent: filter === details.filter,
  }));
  const shown = passing(details.filter);
  return (
    <>
      <Tabs label={words.review.filter} tabs={tabs} id="filter" />
      {shown.length === 0 && <p class="quiet">{words.review.noneHere}</p>}
      {await renderInTurns(
        shown.map((reviewed, index) => (
          <>
            {reviewed.question.section !== shown[index - 1]?.question.section && (
              <SectionHeading
                section={summary.sections[reviewed.question.section ?? -1]}
                language={language}
              />
            )}
            <ReviewedQuestion reviewed={reviewed} words={words} language={language}>
              {threads && (
                <Discussion
                  questionId={reviewed.question.id}
                  threads={threads.filter(({ questionId }) => questionId === reviewed.question.id)}
                  postsTo={mayPost ? `${path}/comments` : undefined}
                  words={words}
                />
              )}
            </ReviewedQuestion>
          </>
        )),
      )}
    </>
  );
}
