export const ENROLLMENT_TYPES = [
  'StudentEnrollment',
  'TeacherEnrollment',
  'TaEnrollment',
  'DesignerEnrollment',
  'ObserverEnrollment',
] as const;

/** What a role's defaults come from. Only the built-in admin role is an `AccountAdmin`. */
export const BASE_TYPES = ['AccountAdmin', 'AccountMembership', ...ENROLLMENT_TYPES] as const;
export type BaseType = (typeof BASE_TYPES)[number];

export type AccountKind = 'site' | 'institute' | 'sub-account';

/** The permissions of account roles alone, with the lowest kind of account that has each. */
const ACCOUNT_PERMISSIONS = {
  become_user: 'institute',
  manage_account_memberships: 'sub-account',
  manage_account_settings: 'sub-account',
  manage_alerts: 'sub-account',
  manage_courses: 'sub-account',
  manage_developer_keys: 'institute',
  manage_global_outcomes: 'sub-account',
  manage_jobs: 'site',
  manage_role_overrides: 'sub-account',
  manage_sis: 'institute',
  manage_site_settings: 'site',
  manage_storage_quotas: 'sub-account',
  manage_user_logins: 'institute',
  read_course_content: 'sub-account',
  read_course_list: 'sub-account',
  read_messages: 'sub-account',
  site_admin: 'site',
  view_error_reports: 'sub-account',
  view_statistics: 'sub-account',
} as const satisfies Record<string, AccountKind>;

/** A sign for each of ENROLLMENT_TYPES, in order: `+` is on, `-` is off, and `.` cannot be on. */
const COURSE_PERMISSIONS = {
  change_course_state: '.+-+.',
  comment_on_others_submissions: '-+++.',
  create_collaborations: '++++-',
  create_conferences: '++++-',
  manage_admin_users: '.+--.',
  manage_assignments: '.+++-',
  manage_calendar: '-+++-',
  manage_content: '.+++-',
  manage_files: '.+++-',
  manage_grades: '.++..',
  manage_groups: '.+++.',
  manage_interaction_alerts: '.+-..',
  manage_outcomes: '-+-+-',
  manage_rubrics: '.+++.',
  manage_sections: '.+-+.',
  manage_students: '.+++.',
  manage_user_notes: '.++..',
  manage_wiki: '.+++-',
  moderate_forum: '-+++-',
  post_to_forum: '++++-',
  read_forum: '+++++',
  read_question_banks: '.+++-',
  read_reports: '-+++.',
  read_roster: '++++-',
  read_sis: '-+-..',
  send_messages: '++++-',
  send_messages_all: '-+++-',
  view_all_grades: '.++-.',
  view_group_pages: '-+++-',
} as const;

export type Permission = keyof typeof ACCOUNT_PERMISSIONS | keyof typeof COURSE_PERMISSIONS;

export const PERMISSIONS = Object.keys({
  ...ACCOUNT_PERMISSIONS,
  ...COURSE_PERMISSIONS,
}) as Permission[];

const LOWEST_KINDS = new Map<string, AccountKind>(Object.entries(ACCOUNT_PERMISSIONS));
const SIGNS = new Map<string, string>(Object.entries(COURSE_PERMISSIONS));
const KINDS: readonly AccountKind[] = ['site', 'institute', 'sub-account'];

export function isAccountType(type: BaseType): type is 'AccountAdmin' | 'AccountMembership' {
  return type === 'AccountAdmin' || type === 'AccountMembership';
}

export function defaultOf(
  permission: Permission,
  type: BaseType,
  kind: AccountKind,
): 'on' | 'off' | 'unavailable' {
  if (isAccountType(type)) {
    const lowest = LOWEST_KINDS.get(permission) ?? 'sub-account';
    if (KINDS.indexOf(kind) > KINDS.indexOf(lowest)) return 'unavailable';
    return type === 'AccountAdmin' ? 'on' : 'off';
  }
  const sign = SIGNS.get(permission)?.[ENROLLMENT_TYPES.indexOf(type)];
  if (sign === '+') return 'on';
  return sign === '-' ? 'off' : 'unavailable';
}
