import type { VNode } from 'preact';
import { type Accommodation, listAccommodations } from '#records/candidates/accommodations.ts';
import type { Exam } from '#records/exams/exam.ts';
import { theExam } from '../../access/locators.ts';
import { holding, managesCourse } from '../../access/rules.ts';
import { route } from '../../http/route.ts';
import { Moment } from '../../pages/moment.tsx';
import { ApiForm } from '../parts/api-form.tsx';
import { Field, Hidden, Select } from '../parts/fields.tsx';
import { PagedTable, rowsOf, SearchFilter } from '../parts/table.tsx';
import { EXAM_PATH, examTab, quizPath } from './exam-layout.tsx';
import { SearchQuery } from './list.tsx';

export const accommodationsRoute = route(
  {
    method: 'get',
    path: `${EXAM_PATH}/accommodations`,
    rule: holding('manage_grades', theExam),
    query: SearchQuery,
  },
  async (call, { grant, query }) =>
    examTab(
      call,
      { ...grant, tab: 'Accommodations' },
      <div class="sheet panel">
        <SearchFilter label="Student" search={query.search} />
        <PagedTable
          label="Students"
          page={query.page}
          empty="No student was found. A student joins the course at their first launch, or when enrolled."
          found={await listAccommodations(
            call.core.db,
            grant.exam,
            { ...query, onlyCandidates: !managesCourse(grant) },
            rowsOf(query),
          )}
          columns={{
            Student: studentCell,
            Granted: (student) => <Grants exam={grant.exam} student={student} />,
          }}
        />
      </div>,
    ),
);

export function studentCell({ name, email }: Pick<Accommodation, 'name' | 'email'>): VNode {
  return (
    <>
      {name}
      <br />
      <span class="quiet">{email}</span>
    </>
  );
}

function Grants({ exam, student }: { exam: Exam; student: Accommodation }): VNode {
  const { extraTime, extraAttempts, manuallyUnlocked, endAt } = student;
  const name = (field: string): string => `quiz_extensions[][${field}]`;
  const summary = [
    extraTime && `${extraTime} more minutes`,
    extraAttempts && `${extraAttempts} more attempts`,
    manuallyUnlocked && 'may ignore the dates',
  ];
  return (
    <details>
      <summary>
        {summary.filter(Boolean).join(', ') || 'Nothing'}
        {endAt && (
          <>
            ; running until <Moment at={endAt} />
          </>
        )}
      </summary>
      <ApiForm
        canvas
        calls={`POST ${quizPath(exam)}/extensions`}
        button="Grant"
        says="It is granted."
      >
        <Hidden values={{ [name('user_id')]: student.userId }} />
        {endAt && (
          <Field
            label="Minutes to add to the running attempt"
            name={name('extend_from_end_at')}
            type="number"
            min="0"
            max="1440"
          />
        )}
        <Field
          label="Extra minutes for later attempts, and after the closing time"
          name={name('extra_time')}
          type="number"
          min="0"
          max="10080"
          value={extraTime ?? 0}
        />
        <Field
          label="Extra attempts"
          name={name('extra_attempts')}
          type="number"
          min="0"
          max="1000"
          value={extraAttempts ?? 0}
        />
        <Select
          label="Opening and closing dates"
          name={name('manually_unlocked')}
          value={String(manuallyUnlocked)}
          options={[
            ['false', 'Apply'],
            ['true', 'Do not apply'],
          ]}
        />
      </ApiForm>
    </details>
  );
}
