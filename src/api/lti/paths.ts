export const LAUNCH_PATH = '/lti/launch';
export const CARTRIDGE_PATH = '/lti/config.xml';
export const JWKS_PATH = '/lti/jwks';

export function loginPath(instituteId: number | string): string {
  return `/lti/login/${instituteId}`;
}

/** The link that an LMS stores. */
export function examLinkPath(examId: number): string {
  return `${LAUNCH_PATH}?exam=${examId}`;
}
