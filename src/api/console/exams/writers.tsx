import type { VNode } from 'preact';
import type { Page } from '#platform/db/pages.ts';
import type { Writer } from '#records/candidates/writers.ts';
import type { Exam } from '#records/exams/exam.ts';
import { Moment } from '../../pages/moment.tsx';
import { ApiForm } from '../parts/api-form.tsx';
import { Field, Hidden } from '../parts/fields.tsx';
import { Panel } from '../parts/layout.tsx';
import { Table } from '../parts/table.tsx';
import { studentCell } from './accommodations.tsx';
import { quizPath } from './exam-layout.tsx';

interface Props {
  exam: Exam;
  writers: Page<Writer>;
  /** Others are told how many they are. */
  managesGrades: boolean;
  /** Whether the scores wait for them, and not only the right answers. */
  scoresWait: boolean;
}

/** Who keeps the review of a closed exam from opening, with the means to end that. */
export function Writers({
  exam,
  writers: { count, items },
  managesGrades,
  scoresWait,
}: Props): VNode {
  return (
    <Panel title="The review is not open yet">
      <p>
        The {scoresWait ? 'scores' : 'right answers'} are shown once nobody can write, and{' '}
        {count === 1 ? 'one student' : `${count} students`} still can.
      </p>
      {managesGrades && (
        <Table
          label="Students who can still write"
          rows={items}
          empty=""
          columns={{
            Student: studentCell,
            Reason: (writer) => <Reason {...writer} />,
            Remedy: (writer) => <Remedy exam={exam} writer={writer} />,
          }}
        />
      )}
      {managesGrades && count > items.length && (
        <p class="quiet">These are the first {items.length}.</p>
      )}
    </Panel>
  );
}

function Reason({ isRunning, endAt, manuallyUnlocked }: Writer): VNode {
  if (!isRunning) return <>{manuallyUnlocked ? 'Is unlocked' : 'Has extra time'}, and may begin</>;
  if (!endAt) return <>Is writing, without a time limit</>;
  return (
    <>
      Is writing until <Moment at={endAt} />
    </>
  );
}

function Remedy({ exam, writer }: { exam: Exam; writer: Writer }): VNode {
  const calls = `POST ${quizPath(exam)}/extensions` as const;
  const name = (field: string): string => `quiz_extensions[][${field}]`;
  const student = { [name('user_id')]: writer.userId };
  if (!writer.isRunning && !writer.manuallyUnlocked) return <>Wait for their own closing time</>;
  return writer.isRunning ? (
    <ApiForm canvas calls={calls} button="Set the end" look="small">
      <Hidden values={student} />
      <Field
        label="Minutes from now"
        name={name('extend_from_now')}
        type="number"
        min="1"
        max="1440"
        required
      />
    </ApiForm>
  ) : (
    <ApiForm canvas calls={calls} button="Lock again" look="small">
      <Hidden values={{ ...student, [name('manually_unlocked')]: 'false' }} />
    </ApiForm>
  );
}
