import { z } from 'zod';
import { listExams } from '#records/exams/exam.ts';
import { updateExam } from '#operations/publishing/settings.ts';
import { theCourse } from '../../access/locators.ts';
import { holding, onlyIf } from '../../access/rules.ts';
import { changesOf, Settings } from '../../admin/exam-input.ts';
import { json } from '../../http/reply.ts';
import { route } from '../../http/route.ts';
import { IN_COURSE, isInCourse } from '../courses.ts';
import { pagedReply, pageOf, Search } from '../lists.ts';
import { inQuiz, QUIZ_PATH, theQuiz } from './locators.ts';
import { quizJson } from './quiz-json.ts';

/** Canvas's other settings are passed over. */
const Changes = z.object({ quiz: z.object(Settings.shape) });

export const quizRoutes = [
  route(
    {
      method: 'get',
      path: '/courses/:course/quizzes',
      rule: onlyIf(IN_COURSE, theCourse, isInCourse),
      query: Search,
    },
    async (call, { grant, query }) => {
      const { actor, course } = grant;
      const filter = {
        reach: { kind: 'institute', instituteId: course.instituteId } as const,
        courseId: course.id,
        search: query.search_term,
        isPublished: !actor.can('manage_assignments', course),
      };
      const { count, items } = await listExams(call.core.db, filter, pageOf(query));
      const quizzes: object[] = [];
      for (const exam of items) quizzes.push(await quizJson(call, { ...grant, exam }));
      return pagedReply(call, query, count, quizzes);
    },
  ),

  route({ method: 'get', path: QUIZ_PATH, rule: inQuiz }, async (call, { grant }) =>
    json(200, await quizJson(call, grant)),
  ),

  route(
    { method: 'put', path: QUIZ_PATH, rule: holding('manage_assignments', theQuiz), body: Changes },
    async (call, { grant, body }) => {
      const exam = await updateExam(call.core, grant.actor, grant.exam, changesOf(body.quiz));
      return json(200, await quizJson(call, { ...grant, exam }));
    },
  ),
];
