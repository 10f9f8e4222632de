import { found } from '#platform/errors.ts';
import { findAuthority, rootOf, SITE } from '#tenancy/access/authority.ts';
import { maySeeUser } from '#tenancy/access/reach.ts';
import { type Account, findAccount, SITE_ACCOUNT_ID } from '#tenancy/accounts/accounts.ts';
import { type Course, findCourse } from '#tenancy/accounts/courses.ts';
import { findUser, type User } from '#tenancy/accounts/users.ts';
import { findInstitute, type Institute } from '#tenancy/institutes/institutes.ts';
import { type AttemptRecord, findAttemptRecord } from '#records/attempts/records.ts';
import { type Exam, findExam, placeOfExam } from '#records/exams/exam.ts';
import { type Delivery, findDelivery } from '#operations/outlets/log.ts';
import { idInPath } from './references.ts';
import { type Locator, onlyIf } from './rules.ts';

// Each finds its row by the path parameter that is named after it. Where a SIS id can stand
// there, `idInPath` reads it.

export const theSite: Locator<object> = () => Promise.resolve({ place: SITE });

export const theAccount: Locator<{ account: Account }> = async (call, actor) => {
  const aliases = new Map([
    ['self', actor.user.rootAccountId],
    ['site_admin', SITE_ACCOUNT_ID],
  ]);
  const id =
    aliases.get(call.param('account')) ?? (await idInPath(call, actor, { kind: 'account' }));
  const account = found('account', await findAccount(call.core.db, id));
  return { account, place: account };
};

export const theCourse: Locator<{ course: Course }> = async (call, actor) => {
  const id = await idInPath(call, actor, { kind: 'course' });
  const course = found('course', await findCourse(call.core.db, id));
  return { course, place: course };
};

export const theUser: Locator<{ user: User }> = async (call, actor) => {
  const id = await idInPath(call, actor, { kind: 'user' });
  const user = found('user', await findUser(call.core.db, id));
  return { user, place: rootOf(user.rootAccountId) };
};

export const theInstitute: Locator<{ institute: Institute }> = async (call) => {
  const institute = found('institute', await findInstitute(call.core.db, call.id('institute')));
  return { institute, place: rootOf(institute.id) };
};

export const theExam: Locator<{ exam: Exam }> = async (call) => {
  const exam = found('exam', await findExam(call.core.db, call.id('exam')));
  return { exam, place: await placeOfExam(call.core.db, exam.id, exam.courseId) };
};

export const theAttempt: Locator<{ attempt: AttemptRecord }> = async (call) => {
  const attempt = found('attempt', await findAttemptRecord(call.core.db, call.id('attempt')));
  return { attempt, place: await placeOfExam(call.core.db, attempt.examId, attempt.courseId) };
};

export const theDelivery: Locator<{ delivery: Delivery }> = async (call) => {
  const delivery = found('delivery', await findDelivery(call.core.db, call.id('delivery')));
  return { delivery, place: rootOf(delivery.instituteId) };
};

export const seesTheUser = onlyIf(
  'the right to see this user',
  theUser,
  ({ actor, user }, { core }) => maySeeUser(core.db, actor, user),
);

/** Holding a user's token or password is the same as acting as them. */
export const mayBecomeTheUser = onlyIf(
  'the right to act as this user',
  theUser,
  async ({ actor, user }, { core }) =>
    actor.mayBecome(found('user', await findAuthority(core.db, { userId: user.id }))),
);
