import type { VNode } from 'preact';
import type { Exam } from '#records/exams/exam.ts';
import type { Use } from '#operations/linking/links.ts';
import { examLink } from '../../lti/paths.ts';
import { Copyable } from '../parts/fields.tsx';
import { Link, Panel, useCall } from '../parts/layout.tsx';
import { Table } from '../parts/table.tsx';

export function LmsCourses({ exam, uses }: { exam: Exam; uses: Use[] }): VNode {
  return (
    <Panel title="In an LMS">
      <Copyable label="Link for an activity" text={examLink(useCall(), exam)} />
      <Table
        label="Courses"
        rows={uses}
        empty="No course has opened it."
        columns={{
          Course: ({ course }) => <bdi>{course}</bdi>,
          Uses: ({ examId, linkedId }) =>
            examId !== exam.id ? (
              <Link to={`/admin/exams/${examId}`}>A copy of its own</Link>
            ) : linkedId === examId ? (
              'This exam'
            ) : (
              'This exam, which was copied for it'
            ),
        }}
      />
      {uses.some(({ examId }) => examId !== exam.id) && (
        <p class="notice">
          A copy does not follow this exam. Correct a key, or move a date, in each of them.
        </p>
      )}
    </Panel>
  );
}
