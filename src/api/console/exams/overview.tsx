import type { VNode } from 'preact';
import { listWriters } from '#records/candidates/writers.ts';
import type { Exam } from '#records/exams/exam.ts';
import { hasLocked } from '#records/exams/gates.ts';
import { listVersions, type Version } from '#records/exams/versions.ts';
import { usesOf } from '#operations/linking/links.ts';
import { listPlatforms } from '#operations/lti/platforms.ts';
import { checkReadiness } from '#operations/readiness/readiness.ts';
import { areScoresOut } from '#operations/reviews/release.ts';
import { theExam } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { route } from '../../http/route.ts';
import { ADMIN_PREFIX } from '../../links.ts';
import { Facts } from '../../pages/facts.tsx';
import { Moment } from '../../pages/moment.tsx';
import { ApiForm } from '../parts/api-form.tsx';
import { Copyable, Hidden } from '../parts/fields.tsx';
import { EXAM_PERMISSIONS, Link, Panel } from '../parts/layout.tsx';
import { rowsOf, StateTag, Table } from '../parts/table.tsx';
import { EXAM_PATH, examTab } from './exam-layout.tsx';
import { ImportReport } from './import-report.tsx';
import { LmsCourses } from './lms-courses.tsx';
import { Problems } from './problems.tsx';
import { QuizPicker } from './quiz-picker.tsx';
import { Readiness } from './readiness.tsx';
import { Scores } from './scores.tsx';
import { Settings } from './settings.tsx';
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
    const managesGrades = actor.can('manage_grades', place);
    const findings =
      (isAuthor || actor.can('view_all_grades', place)) &&
      (await checkReadiness(call.core, grant, call.links.base));
    const areOut = await areScoresOut(call.core, exam);
    const scoresWait = exam.scores === 'after_close' && !areOut;
    const hasLms = (await listPlatforms(call.core.db, exam.instituteId)).length > 0;
    const isAfterClose = scoresWait || exam.ownReview === 'after_close';
    const writers =
      isAfterClose && hasLocked(exam) && (await listWriters(call.core, exam, rowsOf({ page: 1 })));

    return examTab(
      call,
      { ...grant, tab: 'Overview' },
      <>
        <Withdrawn exam={exam} isAuthor={isAuthor} />
        {exam.latestState === 'checking' && (
          <p class="notice" data-live>
            Version {exam.latestVersion} is being checked…
          </p>
        )}
        {newest?.importReport && (
          <ImportReport exam={exam} version={newest} report={newest.importReport} />
        )}
        {problems.length > 0 && <Problems problems={problems} version={exam.latestVersion} />}
        {findings && (
          <Readiness findings={findings} listsWarnings={newest?.state === 'published'} />
        )}
        {exam.scores !== 'immediately' && (
          <Scores exam={exam} areOut={areOut} mayRelease={managesGrades} />
        )}
        {writers && writers.count > 0 && (
          <Writers
            exam={exam}
            writers={writers}
            managesGrades={managesGrades}
            scoresWait={scoresWait}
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
        {isAuthor && hasLms && (
          <LmsCourses exam={exam} uses={await usesOf(call.core.db, exam.id)} />
        )}
        {isAuthor && <Versions exam={exam} versions={versions} />}
      </>,
    );
  },
);

function Withdrawn({ exam, isAuthor }: { exam: Exam; isAuthor: boolean }): VNode | null {
  if (exam.published && !exam.deleted) return null;
  return (
    <Panel title={exam.deleted ? 'This exam is deleted' : 'This exam is unpublished'}>
      <p>Nobody can begin it. Its questions and results are kept.</p>
      {isAuthor && (
        <ApiForm
          calls={`PATCH /exams/${exam.id}`}
          button={exam.deleted ? 'Restore it' : 'Offer it now'}
        >
          <Hidden values={exam.deleted ? { deleted: false } : { published: true }} />
        </ApiForm>
      )}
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
          Files: ({ number }) => (
            <Link to={`${ADMIN_PREFIX}/exams/${exam.id}/quiz.zip?version=${number}`}>Download</Link>
          ),
          Uploaded: ({ createdAt }) => <Moment at={createdAt} />,
        }}
      />
      <ApiForm calls={`POST /exams/${exam.id}/versions`} button="Upload a new version" class="grid">
        <QuizPicker />
      </ApiForm>
    </Panel>
  );
}
