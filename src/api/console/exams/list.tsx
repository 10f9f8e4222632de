import { z } from 'zod';
import { listCoursesWithin } from '#tenancy/access/reach.ts';
import { listExams } from '#records/exams/exam.ts';
import { holdingSomewhere } from '../../access/rules.ts';
import { ListQuery } from '../../admin/lists.ts';
import { route } from '../../http/route.ts';
import { Moment } from '../../pages/moment.tsx';
import { FIRST_FILES } from '../../pages/questions/index.ts';
import { ApiForm } from '../parts/api-form.tsx';
import { Field, Select } from '../parts/fields.tsx';
import { consolePage, EXAM_PERMISSIONS, Link, Panel } from '../parts/layout.tsx';
import { PagedTable, rowsOf, SearchFilter, StateTag, WHOLE_LIST } from '../parts/table.tsx';
import { QuizPicker } from './quiz-picker.tsx';

export const SearchQuery = ListQuery.extend({ search: z.string().max(255).optional() });

export const examListRoute = route(
  {
    method: 'get',
    path: '/admin/exams',
    rule: holdingSomewhere(...EXAM_PERMISSIONS),
    query: SearchQuery,
  },
  async (call, { grant: { actor, reach }, query }) => {
    const { db } = call.core;
    const exams = await listExams(db, { reach, search: query.search }, rowsOf(query));
    const { items: courses } = await listCoursesWithin(db, reach, WHOLE_LIST);
    const nameOf = (id: number): string => {
      const course = courses.find((each) => each.id === id);
      if (!course) return `Course ${id}`;
      return actor.isSiteAdmin && course.name !== course.instituteName
        ? `${course.instituteName}: ${course.name}`
        : course.name;
    };
    const writable = courses.filter((course) => actor.can('manage_assignments', course));

    return consolePage(
      call,
      { actor, section: 'Exams', title: 'Exams' },
      <>
        <div class="sheet panel">
          <SearchFilter label="Title" search={query.search} />
          <PagedTable
            label="Exams"
            found={exams}
            page={query.page}
            empty="No exam was found."
            columns={{
              Exam: ({ id, title }) => <Link to={`/admin/exams/${id}`}>{title}</Link>,
              Course: ({ courseId }) => nameOf(courseId),
              'Newest upload': ({ latestState }) => <StateTag state={latestState} />,
              Closes: ({ lockAt }) => (lockAt ? <Moment at={lockAt} /> : 'Never'),
            }}
          />
        </div>
        {courses.length === 0 && exams.count === 0 && (
          <p class="notice">
            An exam needs a course. Start by <Link to="/admin/accounts">adding an institute</Link>.
          </p>
        )}
        {writable.length > 0 && (
          <Panel title="New exam">
            <ApiForm
              calls="POST /exams"
              goesTo="/admin/exams/{id}"
              button="Upload"
              look="primary"
              class="grid"
            >
              <Select
                label="Course"
                name="course_id"
                options={writable.map(({ id }) => [id, nameOf(id)])}
              />
              <QuizPicker />
            </ApiForm>
          </Panel>
        )}
        {writable.length > 0 && (
          <Panel title="Or write one here">
            <ApiForm
              calls="POST /exams"
              goesTo="/admin/exams/{id}/questions"
              button="Start writing"
              class="grid"
            >
              <Select
                label="In the course"
                name="course_id"
                options={writable.map(({ id }) => [id, nameOf(id)])}
              />
              <Field label="Name of the exam" name="title" maxlength={255} required />
              {Object.entries(FIRST_FILES).map(([path, text]) => (
                <input type="hidden" name="files" data-entry={path} value={text} />
              ))}
            </ApiForm>
          </Panel>
        )}
      </>,
    );
  },
);
