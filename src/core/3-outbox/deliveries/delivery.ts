import { z } from 'zod';
import type { Uses } from '#platform/parts.ts';

export const DeliveryState = z.enum(['pending', 'delivered', 'dead', 'superseded']);
export type DeliveryState = z.infer<typeof DeliveryState>;

/** The longest that one try may take, from the claim to the last byte. */
export const TRY_SECONDS = 15;

/** A delivery that a worker has taken for one try. Its other columns are its payload. */
export const Claim = z.looseObject({
  id: z.int(),
  instituteId: z.int(),
  receiverId: z.int(),
  /** Set if it stood in an endpoint's own line. */
  endpointId: z.int().nullable(),
  kind: z.string(),
  url: z.string(),

  isBulk: z.boolean(),
  tries: z.int(),
  failures: z.int(),
  createdAt: z.date(),
});
export type Claim = z.infer<typeof Claim>;

export interface OutgoingRequest {
  url: string;
  headers: Record<string, string>;
  /** Without one, the request is a GET. */
  body?: string;
  /** How much of the answer to read, if more than a log needs. */
  mostBytes?: number;
}

/**
 * Where a failure lies, which decides what it holds back.
 * - `unreachable`: the origin took no connection.
 * - `outage`: the URL hung, broke off, or answered that it cannot serve.
 * - `dependency`: something else failed that every request to this URL needs.
 * - `refusal`: the URL works, and turned this delivery down.
 * - `unsent`: no request was made.
 */
export type Fault = 'unreachable' | 'outage' | 'dependency' | 'refusal' | 'unsent';

/** What came of a request: an answer, or the reason for none. An answer may still be a failure. */
export type Exchange =
  | {
      status: number;
      retryAfter?: string;
      /** The header that names a list's next page. */
      link?: string;
      body: string;
      error?: string;
      /** No retry would help. */
      isFinal?: boolean;
    }
  | { status: null; error: string; fault: Fault };

/** `deadline` is on the clock of `performance.now()`. */
export type Send = (request: OutgoingRequest, deadline: number) => Promise<Exchange>;

/** Says why the address guard would refuse a URL, if it would. */
export type Vet = (url: string) => Promise<string | undefined>;

export type SendInTime = (request: OutgoingRequest) => Promise<Exchange>;

/** Sends the deliveries of one kind. It alone knows what their payload means. */
export interface Carrier<Payload extends object = object> {
  kind: string;
  payload: z.ZodType<Payload>;
  acceptsRedirect?: boolean;
  carry(
    parts: Uses<'db' | 'keyring'>,
    delivery: Claim & Payload,
    send: SendInTime,
  ): Promise<Exchange>;
}
