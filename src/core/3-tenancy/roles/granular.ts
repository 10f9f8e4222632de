import type { Permission } from './catalogue.ts';

const threeOf = (stem: string): string[] => [`${stem}_add`, `${stem}_edit`, `${stem}_delete`];
const enrolling = (who: string): string[] => [`add_${who}_to_course`, `remove_${who}_from_course`];

/** The names into which Canvas has since split a permission. Here each stands for the whole. */
const PARTS: Partial<Record<Permission, string[]>> = {
  change_course_state: ['publish', 'conclude', 'delete', 'reset'].map(
    (verb) => `manage_courses_${verb}`,
  ),
  manage_admin_users: [
    'allow_course_admin_actions',
    ...['teacher', 'ta', 'designer'].flatMap(enrolling),
  ],
  manage_assignments: threeOf('manage_assignments'),
  manage_content: threeOf('manage_course_content'),
  manage_courses: ['manage_courses_add', 'manage_courses_admin'],
  manage_files: threeOf('manage_files'),
  manage_groups: ['manage_groups_add', 'manage_groups_manage', 'manage_groups_delete'],
  manage_sections: threeOf('manage_sections'),
  manage_students: ['student', 'observer'].flatMap(enrolling),
  manage_wiki: ['manage_wiki_create', 'manage_wiki_update', 'manage_wiki_delete'],
};

/**
 * Permissions that hand out roles, each with its widest part. A lesser part does not grant the
 * whole, or one who was to enrol only TAs could enrol teachers.
 */
export const WIDEST_PARTS: Partial<Record<Permission, string>> = {
  manage_admin_users: 'add_teacher_to_course',
  manage_students: 'add_student_to_course',
};

/** A permission's own name, and then those of its parts. */
export function namesOf(permission: Permission): string[] {
  return [permission, ...(PARTS[permission] ?? [])];
}
