import { conflict, forbidden, type Particulars } from '#platform/errors.ts';
import { isInRanges, parseAddress, parseRanges } from '#platform/network/address-ranges.ts';
import { isSameSecret } from '#platform/secrets/tokens.ts';
import type { Exam } from './exam.ts';

// What an exam's settings ask of a student, whichever way the student arrives.

export interface WithGrace {
  /** How long after an attempt's end an answer that was on its way is still taken. */
  graceSeconds: number;
}

/** The id of the version that a new attempt gets. */
export function versionToTake({ publishedVersionId }: Exam): number {
  if (publishedVersionId !== null) return publishedVersionId;
  const message = 'This exam is not published: its quiz is still being checked, or was rejected.';
  throw conflict('exam_not_published', message);
}

/** Whether it exists for students. */
export function isOffered({ publishedVersionId, published, deleted }: Exam): boolean {
  return publishedVersionId !== null && published && !deleted;
}

export function checkNotDeleted({ deleted }: Exam): void {
  if (deleted) throw conflict('exam_not_published', 'This exam has been deleted.');
}

export function isOpen(exam: Exam): boolean {
  const { unlockAt, lockAt, now } = exam;
  return isOffered(exam) && now >= (unlockAt ?? now) && (!lockAt || now < lockAt);
}

export function hasLocked({ lockAt, now }: Exam): boolean {
  return lockAt !== null && now >= lockAt;
}

export function checkOpen(exam: Exam): void {
  const { unlockAt, lockAt, now } = exam;
  checkNotDeleted(exam);
  if (!exam.published) throw conflict('exam_not_published', 'This exam is not published.');
  if (unlockAt && now < unlockAt) {
    const message = `This exam is locked until ${formatMoment(unlockAt)}.`;
    throw forbidden('exam_not_open', message, { moment: unlockAt });
  }
  if (lockAt && now >= lockAt) {
    const message = `This exam is locked: it closed on ${formatMoment(lockAt)}.`;
    throw forbidden('exam_closed', message, { moment: lockAt });
  }
}

export function checkAccessCode({ accessCode }: Exam, given: string | undefined): void {
  if (accessCode === null || isSameSecret(given?.trim() ?? '', accessCode)) return;
  const message = given ? 'The access code is wrong.' : 'This exam needs an access code.';
  throw forbidden('wrong_access_code', message);
}

export function checkAddress(
  { ipFilter, language }: Pick<Exam, 'ipFilter'> & Pick<Particulars, 'language'>,
  from: string,
): void {
  if (ipFilter === null) return;
  const address = parseAddress(from);
  if (address && isInRanges(address, parseRanges(ipFilter) ?? [])) return;
  const message = `This exam cannot be taken from your IP address, ${address?.toString() ?? 'which is unknown'}.`;
  throw forbidden('address_not_allowed', message, { language });
}

function formatMoment(moment: Date): string {
  return `${moment.toISOString().slice(0, 19).replace('T', ' ')} UTC`;
}
