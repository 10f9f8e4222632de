import { Refusal } from '#platform/errors.ts';
import type { Analysis } from '#operations/analyses/analysis.ts';
import { json, type Reply, withHeaders } from '../http/reply.ts';

/** 200 with the result, or 202 while a worker still owes it. */
export function analysisReply<Result>(
  analysis: Analysis<Result>,
  toJson: (result: Result) => object,
): Reply {
  switch (analysis.state) {
    case 'done':
      return json(200, { ...toJson(analysis.result), as_of: analysis.asOf });
    case 'failed':
      throw new Refusal(
        'unavailable',
        'analysis_failed',
        `The analysis failed: ${analysis.failure}`,
      );
    case 'queued':
    case 'running':
      return withHeaders(json(202, analysis), { 'Retry-After': '1' });
  }
}
