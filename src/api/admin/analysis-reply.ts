import { z } from 'zod';
import { Refusal } from '#platform/errors.ts';
import type { Analysis } from '#operations/analyses/analysis.ts';
import { type JsonReply, jsonReply } from '../http/replies.ts';

export const UnfinishedJson = z
  .object({ state: z.enum(['queued', 'running']), progress: z.number().describe('From 0 to 1.') })
  .meta({ id: 'UnfinishedAnalysis' });
export type UnfinishedJson = z.infer<typeof UnfinishedJson>;

/** 200 with the result, or 202 while a worker still owes it. */
export function analysisReply<Result, Json extends object, Beside extends object = object>(
  analysis: Analysis<Result>,
  toJson: (result: Result) => Json,
  beside = {} as Beside,
): JsonReply<200, Beside & Json & { as_of: Date }> | JsonReply<202, UnfinishedJson & Beside> {
  switch (analysis.state) {
    case 'done':
      return jsonReply(200, { ...beside, ...toJson(analysis.result), as_of: analysis.asOf });
    case 'failed':
      throw new Refusal(
        'unavailable',
        'analysis_failed',
        `The analysis failed: ${analysis.failure}`,
      );
    case 'queued':
    case 'running':
      return jsonReply(202, { ...analysis, ...beside }, { 'Retry-After': '1' });
  }
}
