import type { VNode } from 'preact';
import { formatPoints } from '#quiz/format/points.ts';
import { totalsBySection } from '#quiz/scoring/score.ts';
import { getAttempt, hasBegun, loadPaper } from '#records/attempts/attempt.ts';
import { listEvents } from '#records/attempts/events.ts';
import type { AttemptRecord } from '#records/attempts/records.ts';
import { getExam } from '#records/exams/exam.ts';
import { getQuiz } from '#records/exams/quiz-cache.ts';
import { type Ranking, readRanking } from '#records/results/ranks.ts';
import { listResults, type Result } from '#records/results/result.ts';
import { theAttempt } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { ListQuery } from '../../admin/lists.ts';
import { route } from '../../http/route.ts';
import { Facts } from '../../pages/facts.tsx';
import { Moment } from '../../pages/moment.tsx';
import { ReviewedQuestion } from '../../pages/review/reviewed-question.tsx';
import { SectionTable } from '../../pages/review/sections.tsx';
import { loadReviewed } from '../../student/questions.ts';
import { ApiForm } from '../parts/api-form.tsx';
import { Field, Hidden } from '../parts/fields.tsx';
import { Link, Panel } from '../parts/layout.tsx';
import { inWords, rowsOf, StateTag, Table } from '../parts/table.tsx';
import { AttemptLog } from './attempt-log.tsx';
import { examTab, quizPath } from './exam-layout.tsx';
import { MarkForm, STAFF_WORDS } from './marks-form.tsx';
import { MoreTime } from './time-forms.tsx';

export const attemptRoute = route(
  {
    method: 'get',
    path: '/admin/attempts/:attempt',
    rule: holding('view_all_grades', theAttempt),
    query: ListQuery,
  },
  async (call, { grant, query }) => {
    const { db } = call.core;
    const { actor, attempt, place } = grant;
    const exam = await getExam(db, attempt.examId);
    const results = await listResults(db, attempt.id);
    const whole = await getAttempt(db, attempt.id);
    const questions = attempt.score === null ? [] : await loadReviewed(call, whole);
    const events = await listEvents(db, attempt.id, rowsOf(query));
    const paper = hasBegun(attempt) ? await loadPaper(call.core, whole) : [];
    const sections =
      attempt.score === null
        ? []
        : totalsBySection(await getQuiz(db, attempt), results.at(-1)?.grades ?? []);
    const ranking = await readRanking(db, attempt);
    const mayMark = actor.can('manage_grades', place);

    return examTab(
      call,
      { ...grant, exam, tab: 'Attempts' },
      <>
        <Panel title={`${attempt.name}, attempt ${attempt.number}`}>
          <Summary attempt={attempt} ranking={ranking} />
          {attempt.failure && <p class="notice bad verbatim">{attempt.failure}</p>}
          {mayMark && attempt.state === 'failed' && (
            <ApiForm
              calls={`POST /attempts/${attempt.id}/retry`}
              button="Retry"
              look="primary"
              says="It is being prepared again."
            />
          )}
          {mayMark && <MoreTime attempt={attempt} />}
          <p class="actions">
            {mayMark && (
              <Link
                to={`/admin/exams/${exam.id}/accommodations?search=${encodeURIComponent(attempt.email ?? attempt.name)}`}
              >
                Accommodations
              </Link>
            )}
            {actor.can('manage_developer_keys', { path: [exam.instituteId] }) && (
              <Link to={`/admin/deliveries?attempt_id=${attempt.id}`}>Deliveries</Link>
            )}
          </p>
        </Panel>
        {sections.length > 0 && (
          <Panel title="Sections">
            <SectionTable
              sections={sections}
              percentiles={ranking.sectionPercentiles}
              words={STAFF_WORDS}
            />
          </Panel>
        )}
        <Panel title="History">
          <History results={results} />
          {mayMark && attempt.score !== null && (
            <ApiForm
              canvas
              calls={`PUT ${quizPath(exam)}/submissions/${attempt.candidateId}`}
              says="The mark is saved."
              button="Adjust"
              class="row"
            >
              <Hidden values={{ 'quiz_submissions[][attempt]': attempt.number }} />
              <Field
                label="Points added to the total"
                name="quiz_submissions[][fudge_points]"
                type="number"
                step="0.01"
                value={formatPoints(attempt.fudge ?? 0)}
                required
              />
            </ApiForm>
          )}
        </Panel>
        <Panel title="Log">
          <details open={attempt.score === null || query.page > 1}>
            <summary>{events.count.toLocaleString('en')} events</summary>
            <AttemptLog events={events} page={query.page} paper={paper} />
          </details>
        </Panel>
        {questions.map((reviewed) => (
          <ReviewedQuestion reviewed={reviewed} words={STAFF_WORDS} isForStaff>
            {mayMark && (
              <details class="discussion">
                <summary>Mark or comment</summary>
                <MarkForm attemptId={attempt.id} reviewed={reviewed} button="Save" />
              </details>
            )}
          </ReviewedQuestion>
        ))}
      </>,
    );
  },
);

function Summary({ attempt, ranking }: { attempt: AttemptRecord; ranking: Ranking }): VNode {
  const { score, startedAt, finishedAt, endAt } = attempt;
  return (
    <Facts
      facts={{
        State: <StateTag state={attempt.state} />,
        Score: score !== null && `${formatPoints(score)} / ${attempt.total / 100}`,
        Rank: ranking.rank !== null && STAFF_WORDS.review.rankOf(ranking.rank, ranking.maxRank),
        Percentile: ranking.percentile,
        Email: attempt.email,
        Started: startedAt && <Moment at={startedAt} />,
        Ends: !finishedAt && endAt && <Moment at={endAt} />,
        Finished: finishedAt && <Moment at={finishedAt} />,
        Version: attempt.version,
        Seed: attempt.seed,
        'Institute’s id': attempt.instituteAttemptId,
      }}
    />
  );
}

function History({ results }: { results: Result[] }): VNode {
  return (
    <Table
      label="Revisions"
      rows={results}
      empty="There is no result yet."
      columns={{
        Result: ({ revision }) => `Revision ${revision}`,
        Cause: ({ cause }) => inWords(cause),
        Score: ({ score }) => formatPoints(score),
        By: ({ authorName }) => authorName ?? '–',
        When: ({ createdAt }) => <Moment at={createdAt} />,
      }}
    />
  );
}
