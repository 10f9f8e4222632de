import type { RequestHandler } from 'express';

/** Pages and files replace what they need to. An attempt's URL holds its token, hence no referrer. */
const DEFAULTS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "default-src 'none'; frame-ancestors 'none'",
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};

export const securityHeaders: RequestHandler = (_request, response, next) => {
  response.set(DEFAULTS);
  next();
};
