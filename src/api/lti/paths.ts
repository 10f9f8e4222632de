import type { Exam } from '#records/exams/exam.ts';
import { linkNameOf } from '#operations/linking/links.ts';
import type { Api } from '../http/call.ts';

export const REGISTER_PATH = '/lti/register';
export const LAUNCH_PATH = '/lti/launch';
export const CARTRIDGE_PATH = '/lti/config.xml';
export const JWKS_PATH = '/lti/jwks';

export function loginPath(instituteId: number | string): string {
  return `/lti/login/${instituteId}`;
}

/** The link that an LMS stores. */
export function examLink({ core, links }: Pick<Api, 'core' | 'links'>, exam: Exam): string {
  return `${links.base}${LAUNCH_PATH}?exam=${linkNameOf(core, exam)}`;
}
