import type { AnalysisKind } from './analysis.ts';
import { ANSWER_GROUPS } from './answer-groups.ts';
import { FAIRNESS } from './fairness.ts';
import { TRACE } from './trace.ts';

/** Every analysis that a worker can run. */
export const KINDS: readonly AnalysisKind[] = [ANSWER_GROUPS, FAIRNESS, TRACE];
