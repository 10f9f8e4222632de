// The order of a quiz's questions and groups. A group is a pool that may still lack members.

import { z } from 'zod';
import { invalid } from '#platform/errors.ts';
import type { QuizFiles } from '../files/collect.ts';
import { isMapping } from '../files/validate.ts';
import { quote } from '../format/problem.ts';
import type { Quiz } from '../quizzes/quiz.ts';
import type { YamlData } from './change-yaml.ts';
import { changeOutlines, fileOf, listsOf, poolOf } from './entries.ts';
import type { FileChanges } from './merge.ts';

export const Group = z.object({
  id: z.int(),
  name: z.string(),
  /** Its pool picks fewer while it has fewer members. */
  pick: z.int(),
  score: z.number(),
});
export type Group = z.infer<typeof Group>;

/** One question, or a group with its members. */
export const Slot = z.object({
  files: z.array(z.string()),
  section: z.int(),
  group: Group.optional(),
});
export type Slot = z.infer<typeof Slot>;

/** A pool keeps the id of the earlier group with which it shares a member. Empty groups keep their place. */
export async function layoutOf(
  { questions }: Pick<Quiz, 'questions'>,
  earlier: Slot[],
  fresh: { id: () => Promise<number>; nameOf: (file: string) => string },
): Promise<Slot[]> {
  const slots: Slot[] = [];
  const unclaimed = new Set(earlier.filter(({ group }) => group));
  for (const [place, { file, section = 0, pool, score }] of questions.entries()) {
    if (!pool) slots.push({ files: [file], section });
    if (!pool || questions[place - 1]?.pool?.id === pool.id) continue;
    const files = questions.filter((each) => each.pool?.id === pool.id).map((each) => each.file);
    const same = [...unclaimed].find((slot) => slot.files.some((each) => files.includes(each)));
    if (same) unclaimed.delete(same);
    const id = same?.group?.id ?? (await fresh.id());
    const wished = same?.group?.pick ?? pool.pick;
    const pick = Math.min(wished, files.length) === pool.pick ? wished : pool.pick;
    slots.push({ files, section, group: { id, name: fresh.nameOf(file), pick, score } });
  }
  for (const slot of unclaimed)
    if (slot.files.length === 0) insertSlot(slots, slot, earlier.indexOf(slot));
  return slots;
}

/** It joins the section of the slot whose place it takes, or of the last. */
export function insertSlot(slots: Slot[], slot: Omit<Slot, 'section'>, place = slots.length): void {
  slots.splice(place, 0, { ...slot, section: (slots[place] ?? slots.at(-1))?.section ?? 0 });
}

/** Rewrites each language's list, which has the files of `after` and no other. Entries keep their comments. */
export function writeLayout(files: QuizFiles, before: Slot[], after: Slot[]): FileChanges {
  if (JSON.stringify(before) === JSON.stringify(after)) return new Map();
  return changeOutlines(files, (data) => {
    const lists = listsOf(data);
    const homes = new Map<unknown, Home>();
    for (const entry of lists.flat().filter(isMapping))
      for (const member of entry.file ? [entry] : poolOf(entry))
        homes.set(fileOf(member), { entry: { ...entry }, original: entry, member });
    if (homes.size !== after.flatMap((slot) => slot.files).length) throw unlikeLanguages();
    const homeOf = (file: string): Home => {
      const home = homes.get(file);
      if (!home) throw unlikeLanguages();
      return home;
    };

    for (const list of lists) list.length = 0;
    for (const { files: members, section, group } of after) {
      const [first] = members;
      if (first === undefined) continue;
      const was = before.find((slot) => group && slot.group?.id === group.id);
      const pool = was?.files.map((file) => homes.get(file)?.original).find(Boolean);
      const entry = group
        ? poolEntry(pool ?? {}, { group, was: pool && was?.group }, members.map(homeOf))
        : ownEntry(homeOf(first));
      lists[section]?.push(entry);
    }
  });
}

interface Home {
  original: YamlData;
  /** As it was before this change. */
  entry: YamlData;
  member: unknown;
}

function titledOf({ entry, member }: Home): YamlData {
  return { title: (isMapping(member) && member.title) || entry.title, file: fileOf(member) };
}

function ownEntry(home: Home): YamlData {
  const { file, score, penalty, subject } = home.entry;
  return file ? home.original : { ...titledOf(home), score, penalty, subject };
}

function poolEntry(
  pool: YamlData,
  { group, was }: { group: Group; was: Group | undefined },
  members: Home[],
): YamlData {
  if (group.name !== was?.name) pool.title = group.name;
  pool.pick = String(Math.min(group.pick, members.length));
  if (group.score !== was?.score) pool.score = String(group.score);
  pool.from = members.map((home) => {
    if (home.original === pool) return home.member;
    const lost = ['penalty', 'subject'].find(
      (key) => home.entry[key] && home.entry[key] !== pool[key],
    );
    if (lost === undefined) return titledOf(home);
    const message = `${quote(String(fileOf(home.member)))} has a "${lost}" that it would lose in this group.`;
    throw invalid('bad_field', message);
  });
  return pool;
}

function unlikeLanguages(): Error {
  const message = 'The languages of this quiz list different questions. Change it in its files.';
  return invalid('bad_field', message);
}
