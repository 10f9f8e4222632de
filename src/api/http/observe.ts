import type { Call } from './call.ts';

/**
 * Times and logs an answered request. `route` is its pattern, since a path or a query may hold a
 * token. Reads that succeed are too many for any level but debug.
 */
export function observe(
  call: Call,
  { route, status, ms }: { route: string; status: number; ms: number },
): void {
  const { log, metrics } = call.core;
  const { method, params } = call.request;
  metrics.requestSeconds.observe({ method, route, status }, ms / 1000);

  const attemptId = call.attemptId ?? (Number(params.attempt) || undefined);
  const level = method === 'GET' && status < 400 ? 'debug' : 'info';
  const about = { attemptId, examId: Number(params.exam) || undefined };
  const entry = { ...about, method, route, status, code: call.failureCode, ms: Math.round(ms) };
  log[level](entry, 'A request was answered.');
}
