import { answerGroupRoutes } from './admin/answer-groups.ts';
import { attemptAdminRoutes } from './admin/attempts.ts';
import { auditRoutes } from './admin/audit.ts';
import { batchRoutes } from './admin/batches.ts';
import { commentRoutes } from './admin/comments.ts';
import { deliveryRoutes } from './admin/deliveries.ts';
import { editRoutes } from './admin/edits.ts';
import { examRoutes } from './admin/exams.ts';
import { fairnessRoutes } from './admin/fairness.ts';
import { instituteRoutes } from './admin/institutes.ts';
import { launchCheckRoute } from './admin/launch-check.ts';
import { ltiAdminRoutes } from './admin/lti.ts';
import { markingAdminRoutes } from './admin/marking.ts';
import { readinessRoute } from './admin/readiness.ts';
import { differenceRoutes } from './admin/regrade-differences.ts';
import { regradeRoutes } from './admin/regrades.ts';
import { resultsCsvRoute } from './admin/results-csv.ts';
import { roomRoutes } from './admin/room.ts';
import { userAdminRoutes } from './admin/users.ts';
import { webhookRoutes } from './admin/webhooks.ts';
import { accountRoutes } from './canvas/accounts.ts';
import { adminRoutes } from './canvas/admins.ts';
import { courseRoutes } from './canvas/courses.ts';
import { enrollmentRoutes } from './canvas/enrollments.ts';
import { extensionRoute } from './canvas/quizzes/extensions.ts';
import { markingRoute } from './canvas/quizzes/marking.ts';
import { questionRoutes } from './canvas/quizzes/questions.ts';
import { quizRoutes } from './canvas/quizzes/quizzes.ts';
import { statisticsRoute } from './canvas/quizzes/statistics.ts';
import { submissionRoutes } from './canvas/quizzes/submissions.ts';
import { roleRoutes } from './canvas/roles.ts';
import { tokenRoutes } from './canvas/tokens.ts';
import { userRoutes } from './canvas/users.ts';
import { CANVAS_PREFIX } from './canvas/wire.ts';
import { consoleRoutes } from './console/routes.ts';
import type { Route } from './http/route.ts';
import { launchRoutes } from './institute/launch.ts';
import { ADMIN_PREFIX } from './links.ts';
import { configurationRoutes } from './lti/configuration.ts';
import { instructorRoutes } from './lti/instructor.ts';
import { ltiLaunchRoutes } from './lti/launch.ts';
import { loginRoutes } from './lti/login.ts';
import { pickerRoutes } from './lti/picker.ts';
import { registrationRoute } from './lti/registration.ts';
import { withOpenApi } from './openapi/document.ts';
import { operationsRoutes } from './operations.ts';
import { attemptRoutes } from './student/attempt-api.ts';
import { figureRoutes } from './student/figures.ts';
import { heartbeatRoute } from './student/heartbeat.ts';
import { lockdownRoutes } from './student/lockdown-routes.ts';
import { reviewRoutes } from './student/review.ts';
import { takeRoutes } from './student/take.ts';

function under(prefix: string, routes: Route[]): Route[] {
  return routes.map((route) => ({ ...route, path: prefix + route.path }));
}

/** The busiest come first, since Express tries them in order. */
const PUBLIC_ROUTES = [
  ...attemptRoutes,
  heartbeatRoute,
  ...launchRoutes,
  ...takeRoutes,
  ...lockdownRoutes,
  ...figureRoutes,
  ...reviewRoutes,
  ...ltiLaunchRoutes,
  ...loginRoutes,
  registrationRoute,
  ...pickerRoutes,
  ...instructorRoutes,
  ...configurationRoutes,
  ...operationsRoutes,
  ...under(ADMIN_PREFIX, [
    ...instituteRoutes,
    ...examRoutes,
    ...editRoutes,
    readinessRoute,
    ...roomRoutes,
    ...attemptAdminRoutes,
    ...userAdminRoutes,
    ...auditRoutes,
    resultsCsvRoute,
    ...batchRoutes,
    ...regradeRoutes,
    ...differenceRoutes,
    ...answerGroupRoutes,
    ...fairnessRoutes,
    ...markingAdminRoutes,
    ...commentRoutes,
    launchCheckRoute,
    ...ltiAdminRoutes,
    ...webhookRoutes,
    ...deliveryRoutes,
  ]),
  ...under(CANVAS_PREFIX, [
    ...accountRoutes,
    ...adminRoutes,
    ...roleRoutes,
    ...courseRoutes,
    ...enrollmentRoutes,
    ...userRoutes,
    ...tokenRoutes,
    ...quizRoutes,
    ...submissionRoutes,
    markingRoute,
    ...questionRoutes,
    extensionRoute,
    statisticsRoute,
  ]),
];

export const ROUTES: readonly Route[] = [...withOpenApi(PUBLIC_ROUTES), ...consoleRoutes];
