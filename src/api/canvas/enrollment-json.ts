import { z } from 'zod';
import type { Enrollment } from '#tenancy/memberships/enrollments.ts';
import { ENROLLMENT_TYPES } from '#tenancy/roles/catalogue.ts';
import type { Sight } from '../access/sight.ts';
import type { Api } from '../http/call.ts';
import { time, Time, UserJson, userJsonIn } from './json.ts';

/** A course has no grade of its own, but scripts expect a student's enrolment to have the fields. */
const NO_GRADES = {
  current_score: null,
  final_score: null,
  current_grade: null,
  final_grade: null,
};

export const EnrollmentJson = z
  .object({
    id: z.int(),
    course_id: z.int(),
    course_section_id: z.int(),
    user_id: z.int(),
    root_account_id: z.int(),
    type: z.string().meta({ enum: ENROLLMENT_TYPES }),
    role: z.string(),
    role_id: z.int(),
    enrollment_state: z.enum(['active', 'inactive', 'completed', 'deleted']),
    limit_privileges_to_course_section: z.literal(false),
    associated_user_id: z.null(),
    start_at: z.null(),
    end_at: z.null(),
    created_at: Time,
    html_url: z.url(),
    grades: z
      .object({
        html_url: z.url(),
        current_score: z.null(),
        final_score: z.null(),
        current_grade: z.null(),
        final_grade: z.null(),
      })
      .optional(),
    sis_user_id: z.string().nullable().optional(),
    sis_course_id: z.string().nullable().optional(),
    sis_section_id: z.string().nullable().optional(),
    user: UserJson,
  })
  .meta({ id: 'CanvasEnrollment' });
export type EnrollmentJson = z.infer<typeof EnrollmentJson>;

export function enrollmentJson(
  { links }: Api,
  sight: Sight,
  enrollment: Enrollment,
): EnrollmentJson {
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

export const EnrolledUserJson = UserJson.extend({
  enrollments: z.array(EnrollmentJson).optional(),
}).meta({ id: 'CanvasEnrolledUser' });
export type EnrolledUserJson = z.infer<typeof EnrolledUserJson>;

/** A user, with those of the enrolments that are theirs. */
export function enrolledUserJson(
  api: Api,
  sight: Sight,
  user: Enrollment['user'],
  enrollments: Enrollment[] | undefined,
): EnrolledUserJson {
  return {
    ...userJsonIn(sight, user),
    enrollments: enrollments
      ?.filter((each) => each.user.id === user.id)
      .map((each) => enrollmentJson(api, sight, each)),
  };
}
