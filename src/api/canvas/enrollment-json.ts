import type { Enrollment } from '#tenancy/memberships/enrollments.ts';
import type { Sight } from '../access/sight.ts';
import type { Api } from '../http/call.ts';
import { time, userJsonIn } from './json.ts';

/** A course has no grade of its own, but scripts expect a student's enrolment to have the fields. */
const NO_GRADES = {
  current_score: null,
  final_score: null,
  current_grade: null,
  final_grade: null,
};

export function enrollmentJson({ links }: Api, sight: Sight, enrollment: Enrollment): object {
  const { user, courseId, baseType } = enrollment;
  const url = `${links.base}/admin/courses/${courseId}`;
  return {
    id: enrollment.id,
    course_id: courseId,
    course_section_id: enrollment.sectionId,
    user_id: user.id,
    root_account_id: user.rootAccountId,
    type: baseType,
    role: enrollment.roleName,
    role_id: enrollment.roleId,
    enrollment_state: enrollment.state,
    limit_privileges_to_course_section: false,
    associated_user_id: null,
    start_at: null,
    end_at: null,
    created_at: time(enrollment.createdAt),
    html_url: url,
    ...(baseType === 'StudentEnrollment' && { grades: { html_url: url, ...NO_GRADES } }),
    ...(sight.sisIds && {
      sis_user_id: user.sisUserId,
      sis_course_id: enrollment.sisCourseId,
      sis_section_id: enrollment.sisSectionId,
    }),
    user: userJsonIn(sight, user),
  };
}

/** A user, with those of the enrolments that are theirs. */
export function enrolledUserJson(
  api: Api,
  sight: Sight,
  user: Enrollment['user'],
  enrollments: Enrollment[] | undefined,
): object {
  return {
    ...userJsonIn(sight, user),
    enrollments: enrollments
      ?.filter((each) => each.user.id === user.id)
      .map((each) => enrollmentJson(api, sight, each)),
  };
}
