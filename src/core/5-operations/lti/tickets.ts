import { z } from 'zod';
import type { Uses } from '#platform/parts.ts';

// A ticket is sealed data that a browser carries between requests, in place of a cookie.

const Envelope = z.object({ until: z.number(), content: z.unknown() });

export function sealTicket(
  { keyring }: Uses<'keyring'>,
  { purpose, seconds }: { purpose: string; seconds: number },
  content: object,
): string {
  const envelope = { until: Date.now() + seconds * 1000, content };
  return keyring.seal(JSON.stringify(envelope), `ticket ${purpose}`).toString('base64url');
}

/** Undefined if it has expired, was altered, or was made for another purpose. */
export function openTicket<Content>(
  { keyring }: Uses<'keyring'>,
  { purpose, shape }: { purpose: string; shape: z.ZodType<Content> },
  ticket: string,
): Content | undefined {
  try {
    const { until, content } = Envelope.parse(
      JSON.parse(keyring.open(Buffer.from(ticket, 'base64url'), `ticket ${purpose}`)),
    );
    return until > Date.now() ? shape.parse(content) : undefined;
  } catch {
    return undefined;
  }
}
