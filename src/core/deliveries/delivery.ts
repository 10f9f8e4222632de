import { z } from 'zod';

export const DeliveryKind = z.enum(['surl']);
export type DeliveryKind = z.infer<typeof DeliveryKind>;

export const DeliveryState = z.enum(['pending', 'delivered', 'dead', 'superseded']);
export type DeliveryState = z.infer<typeof DeliveryState>;

/** The longest that one try may take, from the claim to the last byte. */
export const TRY_SECONDS = 15;

export interface OutgoingRequest {
  url: string;
  headers: Record<string, string>;
  body: string;
}

/** What came of sending a request: an answer, or the reason for none. */
export type Exchange =
  | { status: number; retryAfter: string | undefined; response: string }
  | { status: null; error: string };

export type Send = (request: OutgoingRequest, signal: AbortSignal) => Promise<Exchange>;
