import type { VNode } from 'preact';
import type { Problem } from '#quiz/format/problem.ts';
import { listWriters } from '#records/candidates/writers.ts';
import { type Exam, ReviewPolicy, ScoringPolicy } from '#records/exams/exam.ts';
import { hasLocked } from '#records/exams/gates.ts';
import { listVersions, type Version } from '#records/exams/versions.ts';
import { theExam } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { route } from '../../http/route.ts';
import { Facts } from '../../pages/facts.tsx';
import { Moment } from '../../pages/moment.tsx';
import { ApiForm } from '../parts/api-form.tsx';
import { Check, Copyable, Field, Select } from '../parts/fields.tsx';
import { EXAM_PERMISSIONS, Panel } from '../parts/layout.tsx';
import { optionsOf, rowsOf, StateTag, Table } from '../parts/table.tsx';
import { EXAM_PATH, examTab } from './exam-layout.tsx';
import { ImportReport } from './import-report.tsx';
import { QuizPicker } from './quiz-picker.tsx';
import { Writers } from './writers.tsx';

export const overviewRoute = route(
  { method: 'get', path: EXAM_PATH, rule: holding(EXAM_PERMISSIONS, theExam) },
  async (call, { grant }) => {
    const { actor, exam, place } = grant;
    const isAuthor = actor.can('manage_assignments', place);
    const versions = isAuthor
      ? (await listVersions(call.core.db, exam, rowsOf({ page: 1 }))).items
      : [];
    // A check may have ended since the exam was read.
    const newest = exam.latestState === 'checking' ? undefined : versions[0];
    const problems = newest?.problems ?? [];
    const isAfterClose = exam.review === 'after_close';
    const writers =
      isAfterClose && hasLocked(exam) && (await listWriters(call.core, exam, rowsOf({ page: 1 })));

    return examTab(
      call,
      { ...grant, tab: 'Overview' },
      <>
        {exam.latestState === 'checking' && (
          <p class="notice" data-live>
            Version {exam.latestVersion} is being checked…
          </p>
        )}
        {newest?.importReport && (
          <ImportReport exam={exam} version={newest} report={newest.importReport} />
        )}
        {problems.length > 0 && <Problems problems={problems} exam={exam} />}
        {isAfterClose && !exam.lockAt && (
          <p class="notice">
            The right answers are shown after the exam closes, but it has no closing time.
          </p>
        )}
        {writers && writers.count > 0 && (
          <Writers
            exam={exam}
            writers={writers}
            managesGrades={actor.can('manage_grades', place)}
          />
        )}
        <div class="sheet panel">
          <Copyable label="Exam URL, for your site’s launches" text={call.links.exam(exam.id)} />
          <Facts
            facts={{
              'Published version': exam.publishedVersion ?? 'None',
              'Newest upload': <StateTag state={exam.latestState} />,
            }}
          />
          {isAuthor && exam.publishedVersion !== null && (
            <ApiForm
              calls={`POST /exams/${exam.id}/previews`}
              goesTo="{take_url}"
              button="Preview as a student"
            />
          )}
        </div>
        {isAuthor && <Settings exam={exam} />}
        {isAuthor && <Versions exam={exam} versions={versions} />}
      </>,
    );
  },
);

function Problems({ problems, exam }: { problems: Problem[]; exam: Exam }): VNode {
  return (
    <Panel title={`Problems in version ${exam.latestVersion}`}>
      <Table
        label="Problems"
        rows={problems}
        empty=""
        columns={{
          Kind: ({ severity }) => <StateTag state={severity} />,
          Place: ({ file, line, column }) => (
            <code>
              {file}:{line}:{column}
            </code>
          ),
          Problem: ({ message, remedy, seed }) => (
            <>
              <p class="verbatim">
                {message} {seed !== undefined && `(seed ${seed})`}
              </p>
              <span class="quiet">{remedy}</span>
            </>
          ),
        }}
      />
    </Panel>
  );
}

function Settings({ exam }: { exam: Exam }): VNode {
  const moment = (at: Date | null) =>
    ({
      type: 'datetime-local',
      hint: 'In your own time zone.',
      'data-moment': at?.toISOString(),
    }) as const;
  return (
    <Panel title="Settings">
      <ApiForm
        calls={`PATCH /exams/${exam.id}`}
        says="The settings are saved."
        button="Save settings"
        look="primary"
        class="grid"
      >
        <Field
          label="Title"
          name="title"
          value={exam.ownTitle ?? ''}
          hint="Empty for the quiz’s own."
        />
        <Field
          label="Time limit"
          name="time_limit"
          value={exam.timeLimit ?? ''}
          inputmode="decimal"
          hint="In minutes. Empty for none."
        />
        <Field
          label="Allowed attempts"
          name="allowed_attempts"
          value={exam.allowedAttempts}
          type="number"
          hint="-1 for no limit."
          required
        />
        <Field label="Opens" name="unlock_at" {...moment(exam.unlockAt)} />
        <Field label="Closes" name="lock_at" {...moment(exam.lockAt)} />
        <Select
          label="Show the right answers"
          name="review"
          value={exam.review}
          options={optionsOf(ReviewPolicy.options)}
        />
        <Select
          label="Score that counts"
          name="scoring_policy"
          value={exam.scoringPolicy}
          options={optionsOf(ScoringPolicy.options)}
        />
        <Field
          label="Pass mark"
          name="pass_percentage"
          value={exam.passPercentage ?? ''}
          inputmode="decimal"
          hint="In per cent."
        />
        <Field label="Access code" name="access_code" value={exam.accessCode ?? ''} />
        <Field
          label="Allowed addresses"
          name="ip_filter"
          value={exam.ipFilter ?? ''}
          hint="Such as 192.0.2.7,198.51.100.0/24."
        />
        <Check label="Rank the students" name="enable_ranks" checked={exam.enableRanks} />
      </ApiForm>
    </Panel>
  );
}

function Versions({ exam, versions }: { exam: Exam; versions: Version[] }): VNode {
  return (
    <Panel title="Versions">
      <Table
        label="Versions"
        rows={versions}
        empty=""
        columns={{
          Upload: ({ number }) => `Version ${number}`,
          State: ({ state }) => <StateTag state={state} />,
          Problems: ({ problems }) => problems.length,
          Uploaded: ({ createdAt }) => <Moment at={createdAt} />,
        }}
      />
      <ApiForm calls={`POST /exams/${exam.id}/versions`} button="Upload a new version" class="grid">
        <QuizPicker />
      </ApiForm>
    </Panel>
  );
}
