import { z } from 'zod';
import { type Queryable, sql } from '#platform/db/database.ts';
import { forbidden, invalid } from '#platform/errors.ts';
import { parseWebUrl } from '#platform/network/web-url.ts';
import { hashToken } from '#platform/secrets/tokens.ts';
import { quote } from '#quiz/format/problem.ts';
import type { Platform } from './platforms.ts';

/** Where a picked link goes, and what must go back with it. */
export const Selection = z.object({
  returnUrl: z.string(),
  /** LTI 1.1 asks by Canvas's link selector, or by a Content-Item message. */
  isContentItem: z.boolean().optional(),
  deploymentId: z.string().optional(),
  data: z.string().optional(),
});
export type Selection = z.infer<typeof Selection>;

/** A launch of either version, once it is verified. */
export interface LtiLaunch {
  platform: Platform;
  /** The platform's own id of the user. */
  subject: string;
  name: string | undefined;
  email: string | undefined;
  role: 'instructor' | 'learner' | 'other';
  /** What an instructor's pass is modelled on. */
  staffType: 'TeacherEnrollment' | 'TaEnrollment' | 'DesignerEnrollment';
  /** The LMS says that a teacher is trying the course as a student. */
  isTestStudent: boolean;
  language: string | null;
  contextId: string;
  contextTitle: string | undefined;
  /** Of Names and Roles. */
  membersUrl?: string;
  /** Who and where this was by LTI 1.1. */
  formerly?: { consumerId: number; subject: string; contextId: string };
  resourceLinkId: string;
  /** The id of the exam, as the link spells it. Undefined when one is to be picked. */
  exam: string | undefined;
  grade: { url: string; sourcedId?: string } | undefined;
  selection: Selection | undefined;
}

/** How far a launch's time may be from ours, and how long a login may take. */
export const LEEWAY_SECONDS = 600;

/** Each value works once, in all processes, for as long as its launch could pass as fresh. */
export async function spendOnce(
  db: Queryable,
  platform: Platform,
  what: 'nonce' | 'state',
  value: string,
): Promise<void> {
  const isNew = await db.run(sql`
    insert into lti_nonces values (${hashToken(`${platform.id} ${value}`)}, now() + make_interval(secs => ${3 * LEEWAY_SECONDS}))
    on conflict do nothing`);
  if (!isNew)
    throw forbidden(
      `reused_${what}`,
      `This launch's ${what} has already been used. Open the link again from your course.`,
    );
}

export function webUrlOf(text: string, what: string): string {
  const url = parseWebUrl(text);
  if (url) return url.href;
  throw invalid('bad_url', `The ${what}, ${quote(text)}, is not an HTTP or HTTPS URL.`);
}

/** Roles in the course, by the short names and URNs of LTI 1.1 and the URIs of LTI 1.3. */
const IN_CONTEXT =
  /^(?:urn:lti:role:ims\/lis\/|http:\/\/purl\.imsglobal\.org\/vocab\/lis\/v2\/membership[#/])?(\w+)(?:[/#]\w+)?$/;
const ADMIN = /(?:(?:inst|sys)role:ims\/lis\/|(?:institution|system)\/person#)Administrator$/;
const STAFF = ['instructor', 'teachingassistant', 'contentdeveloper', 'administrator'];

export function rolesOf(roles: string[]): Pick<LtiLaunch, 'role' | 'staffType' | 'isTestStudent'> {
  const has = (pattern: RegExp): boolean => roles.some((role) => pattern.test(role.trim()));
  const inContext = (name: string): boolean =>
    roles.some((role) => IN_CONTEXT.exec(role.trim())?.[1]?.toLowerCase() === name);
  // Canvas calls an assistant an instructor too.
  const isAssistant = has(/TeachingAssistant$/i);
  const isDesigner = inContext('contentdeveloper') && !inContext('instructor') && !isAssistant;
  return {
    role: roleOf(roles),
    staffType: isAssistant
      ? 'TaEnrollment'
      : isDesigner
        ? 'DesignerEnrollment'
        : 'TeacherEnrollment',
    isTestStudent: has(/#TestUser$/),
  };
}

/** Someone who teaches elsewhere in the institution may be a learner here, so the course decides. */
function roleOf(roles: string[]): LtiLaunch['role'] {
  const inContext = roles.map((role) => IN_CONTEXT.exec(role.trim())?.[1]?.toLowerCase() ?? '');
  if (inContext.some((role) => STAFF.includes(role))) return 'instructor';
  if (inContext.includes('learner') || inContext.includes('student')) return 'learner';
  return roles.some((role) => ADMIN.test(role.trim())) ? 'instructor' : 'other';
}
