import type { Uses } from '#platform/parts.ts';
import type { WithGrace } from '../exams/gates.ts';
import { checkAnswers, readAnswers, storeAnswers } from './answers.ts';
import { type Attempt, lockAttempt } from './attempt.ts';
import { type AnswerOrNone, type Edit, isSameAnswer, merge } from './merge.ts';

/** What a writer knew of one question. */
export type Known = Omit<Edit, 'answer'>;

export interface GivenEdits {
  /** By question id. One that has no entry in `known` replaces whatever is stored. */
  answers: Record<string, unknown>;
  known: ReadonlyMap<string, Known>;
  madeAt?: Date;
}

export interface EditsOutcome {
  /** The questions in which every change was stored. */
  saved: number[];
  /** Those in which a change was not, because its writer had not seen what it would replace. */
  conflicts: number[];
  /** The stored answers that differ from the given ones. */
  differing: Map<number, AnswerOrNone>;
}

/** Merges answers with what other devices have saved, in one commit. */
export async function saveEdits(
  parts: Uses<'db'> & WithGrace,
  attempt: Attempt,
  { answers, known, madeAt }: GivenEdits,
): Promise<EditsOutcome> {
  const given = await checkAnswers(parts, attempt, answers);
  const save = { id: attempt.id, madeAt, graceSeconds: parts.graceSeconds };

  // Nearly always one answer comes, and nobody else has touched it. That takes one shared statement.
  const [only] = known.values();
  if (only && given.size === 1) {
    const replaces = [only.base, ...only.unconfirmed];
    const saved = await storeAnswers(parts.db, { ...save, answers: given, replaces });
    if (saved.length > 0) return { saved, conflicts: [], differing: new Map() };
  }

  return parts.db.transaction(async (tx) => {
    await lockAttempt(tx, attempt.id);
    const before = await readAnswers(tx, attempt.id);
    const merged = new Map(given);
    const conflicts: number[] = [];
    for (const [id, answer] of given) {
      const knew = known.get(String(id));
      if (!knew) continue;
      const outcome = merge(before.get(id) ?? null, { ...knew, answer });
      merged.set(id, outcome.answer);
      if (outcome.disputed.length > 0) conflicts.push(id);
    }

    const written = await storeAnswers(tx, { ...save, answers: merged });
    const differing = new Map<number, AnswerOrNone>();
    for (const [id, answer] of given) {
      const stored = (written.includes(id) ? merged : before).get(id) ?? null;
      if (!isSameAnswer(stored, answer)) differing.set(id, stored);
    }
    return { saved: written.filter((id) => !conflicts.includes(id)), conflicts, differing };
  });
}
