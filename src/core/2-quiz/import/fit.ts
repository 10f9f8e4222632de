// Makes a bank fit the quiz format's limits, and says what that has changed.

import { QUIZ_LIMITS } from '../format/limits.ts';
import { toPoints } from '../format/points.ts';
import { asks, type Definition } from '../types/index.ts';
import type { ImportedQuestion, Pool } from './bank.ts';
import { unreadableBank } from './limits.ts';

export type Item = ImportedQuestion | Pool;

export function membersOf(item: Item): ImportedQuestion[] {
  return 'pick' in item ? item.questions : [item];
}

export function isPassage(item: Item): boolean {
  return !('pick' in item) && !asks(item.content as Definition);
}

export function worthOf(item: Item): number {
  return isPassage(item) ? 0 : (item.score ?? 1);
}

const countOf = (item: Item): number => ('pick' in item ? item.pick : isPassage(item) ? 0 : 1);

const sumOf = (items: Item[], value: (item: Item) => number): number =>
  items.reduce((sum, item) => sum + value(item), 0);

export function totalOf(items: Item[]): number {
  return sumOf(items, (item) => countOf(item) * toPoints(worthOf(item))) / 100;
}

export function fitScores(items: Item[], notes: Set<string>): Item[] {
  const isUnscored = totalOf(items) === 0;
  if (isUnscored)
    notes.add(
      'No question is worth anything in the source, and an exam needs a total. Each is worth 1 here.',
    );
  return items.map((item) => {
    const given = worthOf(item);
    const score = isUnscored
      ? 1
      : Math.min(Math.max(toPoints(given) / 100, given > 0 ? 0.01 : 0), QUIZ_LIMITS.score);
    if (isUnscored || score === given) return { ...item, score };
    for (const question of membersOf(item))
      question.notes.add(`Its ${given} points have become ${score}.`);
    return { ...item, score };
  });
}

/** A bank that is too long for one attempt becomes pools, one for each subject and score, which all shrink alike. */
export function fitAttempt(items: Item[], notes: Set<string>): Item[] {
  const asked = sumOf(items, countOf);
  if (asked <= QUIZ_LIMITS.questions) return items;
  const poolsBy = (keyOf: (item: Item) => unknown[]): Pool[] => {
    const pools = new Map<string, Pool>();
    for (const item of items.filter((each) => !isPassage(each))) {
      const key = JSON.stringify(keyOf(item));
      const pool = pools.get(key) ?? {
        title: '',
        pick: 0,
        score: worthOf(item),
        subject: keyOf(item)[2] as string | undefined,
        penalty: item.penalty,
        questions: [],
      };
      pool.pick += countOf(item);
      for (const question of membersOf(item)) pool.questions.push(question);
      pools.set(key, pool);
    }
    return [...pools.values()];
  };
  let pools = poolsBy((item) => [worthOf(item), item.penalty, item.subject]);
  if (pools.length > QUIZ_LIMITS.questions) {
    notes.add('It has too many subjects to draw from each, so they are left out.');
    pools = poolsBy((item) => [worthOf(item), item.penalty]);
  }
  if (pools.length > QUIZ_LIMITS.questions)
    throw unreadableBank(`Its questions have more than ${QUIZ_LIMITS.questions} different scores.`);
  const share = (QUIZ_LIMITS.questions - pools.length) / (asked - pools.length);
  for (const pool of pools) pool.pick = 1 + Math.floor((pool.pick - 1) * share + 1e-9);
  notes.add(
    `An attempt can have ${QUIZ_LIMITS.questions} questions and not ${asked}, so each student draws ${sumOf(pools, countOf)} from pools. Set each "pick" and the "total" in quiz.yml as you wish.`,
  );
  return [...items.filter(isPassage), ...pools];
}
