import type { z } from 'zod';
import type { Exchange } from '#outbox/deliveries/delivery.ts';

/** Undefined unless the platform has answered with a success of this shape. */
export function jsonIn<Content>(
  exchange: Exchange,
  shape: z.ZodType<Content>,
): Content | undefined {
  if (exchange.status === null || exchange.status >= 300) return undefined;
  try {
    return shape.parse(JSON.parse(exchange.body));
  } catch {
    return undefined;
  }
}

/** What came of a request, for a person. */
export function accountOf(exchange: Exchange): string {
  if (exchange.status === null) return exchange.error;
  return `It answered ${exchange.status}: ${exchange.body.slice(0, 500).replaceAll('\0', '').toWellFormed()}`;
}
