import { isError } from '../format/problem.ts';
import type { Rejudge, SkipReason } from '../questions/rekeying.ts';
import { isSameButForTypos } from '../questions/spelling.ts';
import { type Definition, type Instance, typeOf } from '../types/index.ts';

/** Lays a corrected question over the one that a student saw. Both have their variables filled in. */
export function rekey(seen: Definition, corrected: Instance): Rejudge | SkipReason {
  const now = corrected.definition;
  if (corrected.findings.some(isError)) return 'script_failed';
  if (now.type !== seen.type || !isSameButForTypos(seen.text, now.text)) return 'other_problem';
  return typeOf(seen).rekey(seen, corrected);
}
