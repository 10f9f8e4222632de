import { auditLogRoute } from './audit-log.tsx';
import { deliveriesRoute } from './deliveries.tsx';
import { accommodationsRoute } from './exams/accommodations.tsx';
import { answerGroupPages } from './exams/answer-groups.tsx';
import { attemptRoute } from './exams/attempt.tsx';
import { attemptListRoute } from './exams/attempts.tsx';
import { batchPageRoutes } from './exams/batches.tsx';
import { commentsRoute } from './exams/comments.tsx';
import { editorRoute } from './exams/editor.tsx';
import { fairnessPages } from './exams/fairness.tsx';
import { examListRoute } from './exams/list.tsx';
import { markingPages } from './exams/marking.tsx';
import { overviewRoute } from './exams/overview.tsx';
import { questionsRoute } from './exams/questions.tsx';
import { regradeRoute } from './exams/regrade.tsx';
import { regradeListRoute } from './exams/regrades.tsx';
import { roomRoute } from './exams/room.tsx';
import { statisticsRoute } from './exams/statistics.tsx';
import { versionRoute } from './exams/version.tsx';
import { homeRoutes } from './home.tsx';
import { accountRoutes } from './institutes/accounts.tsx';
import { courseRoutes } from './institutes/courses.tsx';
import { integrationRoute } from './institutes/integration.tsx';
import { ltiRoute } from './institutes/lti.tsx';
import { peopleRoute } from './institutes/people.tsx';
import { rolesRoute } from './institutes/roles.tsx';
import { signInRoutes } from './sign-in.tsx';

export const consoleRoutes = [
  ...signInRoutes,
  ...homeRoutes,
  examListRoute,
  overviewRoute,
  questionsRoute,
  editorRoute,
  versionRoute,
  roomRoute,
  attemptListRoute,
  attemptRoute,
  ...batchPageRoutes,
  ...markingPages,
  accommodationsRoute,
  statisticsRoute,
  ...answerGroupPages,
  ...fairnessPages,
  regradeListRoute,
  regradeRoute,
  commentsRoute,
  ...accountRoutes,
  ...courseRoutes,
  integrationRoute,
  ltiRoute,
  peopleRoute,
  rolesRoute,
  deliveriesRoute,
  auditLogRoute,
];
