// Safe Exam Browser proves its configuration in a header of each request. Where it sends no headers,
// the page's script shows the proof once, and gets a cookie that stands for it.

import { parse, serialize } from 'cookie';
import { forbidden, type Refusal } from '#platform/errors.ts';
import { isSameSecret } from '#platform/secrets/tokens.ts';
import type { Attempt } from '#records/attempts/attempt.ts';
import {
  configKeyOf,
  plistOf,
  provesKey,
  type Settings,
  settingsFor,
} from '#operations/room/safe-exam-browser.ts';
import type { Call } from '../http/call.ts';
import type { OtherReply } from '../http/replies.ts';
import type { Reply } from '../http/reply.ts';
import type { Links } from '../links.ts';

/** What an exam asks of a browser, and the attempt if there is one yet. */
type Gate = Pick<Attempt, 'examId' | 'browserExamKeys'> & Partial<Pick<Attempt, 'id' | 'language'>>;

/** Each hash is that of the URL and a key. */
export interface Proof {
  url: string;
  configKeyHash: string | undefined;
  browserExamKeyHash: string | undefined;
}

function settingsOf(links: Links, examId: number): Settings {
  return settingsFor(`${links.base}/seb/${examId}`);
}

export const SEB_CONFIG: OtherReply = {
  description: "Safe Exam Browser's configuration",
  mediaTypes: ['application/seb'],
};

export function configReply(links: Links, examId: number): Reply {
  const headers = {
    'Content-Type': 'application/seb',
    'Content-Disposition': 'attachment; filename="config.seb"',
  };
  return { status: 200, headers, body: plistOf(settingsOf(links, examId)) };
}

/** Makes the browser fetch the file, and add what follows `??` to its start URL. */
export function openingLink(links: Links, { id }: Attempt, token: string): string {
  return `${links.take(id, token).replace(/^http/, 'seb')}/config.seb??attempt=${id}&token=${token}`;
}

export function isRightBrowser(call: Call, gate: Gate): boolean {
  if (gate.browserExamKeys === null) return true;
  const { request, links } = call;
  const cookie = parse(request.get('Cookie') ?? '')[cookieName(gate)];
  if (cookie !== undefined && isSameSecret(cookie, passFor(call, gate))) return true;
  return holds(links, gate, {
    url: links.base + request.originalUrl,
    configKeyHash: request.get('X-SafeExamBrowser-ConfigKeyHash'),
    browserExamKeyHash: request.get('X-SafeExamBrowser-RequestHash'),
  });
}

export function checkBrowser(call: Call, gate: Gate): void {
  if (!isRightBrowser(call, gate)) throw refusal(gate);
}

/** The header that sets the cookie, for a proof that holds. */
export function cookieFor(call: Call, attempt: Attempt, proof: Proof): Record<string, string> {
  const { links } = call;
  // A hash is good for the page that it was made on, and so for one student.
  const isOwnPage = proof.url.startsWith(links.take(attempt.id, ''));
  if (!isOwnPage || !holds(links, attempt, proof)) throw refusal(attempt);
  const options = {
    path: links.path('/'),
    httpOnly: true,
    sameSite: 'lax',
    secure: links.isSecure,
  } as const;
  return { 'Set-Cookie': serialize(cookieName(attempt), passFor(call, attempt), options) };
}

function holds(links: Links, { examId, browserExamKeys }: Gate, proof: Proof): boolean {
  return (
    provesKey(proof.configKeyHash, proof.url, [configKeyOf(settingsOf(links, examId))]) &&
    (!browserExamKeys?.length || provesKey(proof.browserExamKeyHash, proof.url, browserExamKeys))
  );
}

function cookieName({ id = 0 }: Gate): string {
  return `gradeline_seb_${id}`;
}

function passFor({ core }: Call, { id = 0, browserExamKeys }: Gate): string {
  return core.keyring.derive(`seb ${id} ${String(browserExamKeys)}`);
}

function refusal({ language }: Gate): Refusal {
  const message = "This exam opens only in Safe Exam Browser, with this exam's own configuration.";
  return forbidden('seb_required', message, { language });
}
