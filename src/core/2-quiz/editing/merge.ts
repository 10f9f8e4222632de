import { diff3Merge } from 'node-diff3';
import { conflict, type Refusal } from '#platform/errors.ts';
import { decodeText } from '#platform/files/decode-text.ts';
import type { QuizFiles } from '../files/collect.ts';
import { quote } from '../format/problem.ts';

/** By path. Null removes a file. */
export type FileChanges = ReadonlyMap<string, Buffer | null>;

/** What to do with lines that someone else has changed too. */
export type OnConflict = 'refuse' | 'mine';

/** Comparing takes the square of this at the worst. */
const MOST_LINES = 1000;

/** Turns changes that were made to `base` into changes to `head`, which others have made from it. */
export function rebase(
  changes: FileChanges,
  { base, head }: Record<'base' | 'head', QuizFiles>,
  onConflict: OnConflict,
): FileChanges {
  const rebased = new Map<string, Buffer | null>();
  for (const [path, mine] of changes) {
    const [old, theirs] = [base.get(path), head.get(path)];
    if (isSame(mine, old) || isSame(mine, theirs)) continue;
    if (isSame(old, theirs)) rebased.set(path, mine);
    else if (mine && old && theirs && /\.(ya?ml|py)$/i.test(path))
      rebased.set(path, mergeLines(path, [mine, old, theirs], onConflict));
    else if (onConflict === 'mine') rebased.set(path, mine);
    else throw clash(`has ${!theirs ? 'removed' : old ? 'changed' : 'added'} ${quote(path)}.`);
  }
  return rebased;
}

export function withChanges(files: QuizFiles, changes: FileChanges): QuizFiles {
  const changed = new Map(files);
  for (const [path, content] of changes) {
    if (content) changed.set(path, content);
    else changed.delete(path);
  }
  return changed;
}

function isSame(one: Buffer | null | undefined, other: Buffer | null | undefined): boolean {
  return one && other ? one.equals(other) : !one && !other;
}

function mergeLines(path: string, sides: [Buffer, Buffer, Buffer], onConflict: OnConflict): Buffer {
  const [mine = [], old = [], theirs = []] = sides.map((side) => decodeText(side).split(/\r?\n/));
  const regions =
    Math.max(mine.length, old.length, theirs.length) > MOST_LINES
      ? [{ ok: undefined, conflict: { a: mine, b: [] } }]
      : diff3Merge(mine, old, theirs, { excludeFalseConflicts: true });
  const disputed = regions.flatMap((region) => region.conflict ?? []);
  if (disputed.length > 0 && onConflict === 'refuse') {
    const lines = disputed
      .flatMap(({ b }) => b)
      .join('\n')
      .slice(0, 2000)
      .toWellFormed();
    throw clash(
      `has changed the same part of ${quote(path)}.${lines && ` It now reads:\n${lines}`}`,
    );
  }
  return Buffer.from(regions.flatMap((region) => region.ok ?? region.conflict?.a ?? []).join('\n'));
}

function clash(what: string): Refusal {
  return conflict('edit_conflict', `Nothing was saved, because someone else ${what}`);
}
