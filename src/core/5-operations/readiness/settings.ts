import { parseAddress } from '#platform/network/address-ranges.ts';
import { type Exam, UNLIMITED_ATTEMPTS } from '#records/exams/exam.ts';
import { hasLocked } from '#records/exams/gates.ts';
import { countOf, type Finding } from './finding.ts';

/** Settings that are each allowed, but are unlikely to be what was meant. */
export function checkSettings(exam: Exam, publicUrl: string): Finding[] {
  return [
    withdrawn(exam),
    closed(exam),
    keyThenRetake(exam),
    shortWindow(exam),
    neverCloses(exam),
    sebOverHttp(exam, new URL(publicUrl)),
  ].filter((finding) => finding !== undefined);
}

function withdrawn({ published, deleted }: Exam): Finding | undefined {
  if (published && !deleted) return undefined;
  return {
    code: 'withdrawn',
    message: `Nobody can begin the exam, because it is ${deleted ? 'deleted' : 'unpublished'}.`,
    remedy: deleted
      ? 'Restore it on its Overview.'
      : 'Tick "Offer it to students" in its settings.',
  };
}

function closed(exam: Exam): Finding | undefined {
  if (!hasLocked(exam)) return undefined;
  return {
    code: 'closed',
    message: 'The exam has closed.',
    remedy: 'If students are still to sit it, move its closing time.',
  };
}

function keyThenRetake(exam: Exam): Finding | undefined {
  const { allowedAttempts, review, scores, releasedAt } = exam;
  const showsKey = review === 'immediately' && (scores === 'immediately' || releasedAt !== null);
  if (!showsKey || allowedAttempts === 1 || hasLocked(exam)) return undefined;
  const attempts = allowedAttempts === UNLIMITED_ATTEMPTS ? 'unlimited' : allowedAttempts;
  return {
    code: 'key_then_retake',
    message: `Students have ${attempts} attempts, and see the right answers after each.`,
    remedy:
      'Unless this is practice, allow one attempt, or show the right answers after the close.',
  };
}

function shortWindow(exam: Exam): Finding | undefined {
  const { timeLimit, unlockAt, lockAt, now } = exam;
  if (timeLimit === null || lockAt === null || hasLocked(exam)) return undefined;
  const minutes = (+lockAt - +(unlockAt ?? now)) / 60_000;
  if (minutes >= timeLimit) return undefined;
  const window = countOf(Math.floor(minutes), 'minute');
  return {
    code: 'short_window',
    message: `The exam ${unlockAt ? 'is open for' : 'closes in'} ${window}, but its time limit is ${countOf(timeLimit, 'minute')}.`,
    remedy: 'Every attempt ends at the closing time. Move that later, or shorten the time limit.',
  };
}

function neverCloses({ lockAt, scores, review, releasedAt }: Exam): Finding | undefined {
  const holdsScores = scores === 'after_close' && releasedAt === null;
  if (lockAt !== null || !(holdsScores || review === 'after_close')) return undefined;
  return {
    code: 'no_closing_time',
    message: `The ${holdsScores ? 'scores' : 'right answers'} are shown after the exam closes, but it has no closing time.`,
    remedy: 'Give it a closing time.',
  };
}

function sebOverHttp({ requireSeb }: Exam, { protocol, hostname }: URL): Finding | undefined {
  if (!requireSeb || protocol === 'https:' || isLoopback(hostname)) return undefined;
  return {
    code: 'seb_over_http',
    message:
      'Safe Exam Browser is required over plain HTTP, where anyone on the network can read or change its configuration.',
    remedy: 'Ask whoever runs Gradeline to serve it over HTTPS.',
  };
}

function isLoopback(hostname: string): boolean {
  const address = parseAddress(hostname.replace(/^\[|\]$/g, ''));
  return address ? address.range() === 'loopback' : /(^|\.)localhost$/.test(hostname);
}
