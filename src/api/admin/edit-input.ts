import { z } from 'zod';
import { addEntry, changeEntry, removeEntry } from '#quiz/editing/entries.ts';
import { locateQuestion } from '#quiz/editing/locate.ts';
import { withChanges } from '#quiz/editing/merge.ts';
import { type QuizFiles, quizPath } from '#quiz/files/collect.ts';
import { findFile } from '#quiz/files/folders.ts';
import { QUIZ_LIMITS } from '#quiz/format/limits.ts';
import type { Revision } from '#operations/publishing/revise.ts';
import {
  booleanField,
  choiceField,
  clearable,
  entriesField,
  idField,
  integerField,
  lineField,
  unlessEmpty,
} from '../http/input.ts';
import { bytesOf, Content } from './exam-input.ts';

const fileName = lineField(QUIZ_LIMITS.pathLength);

/** It goes into the YAML as it is written, and lint judges it there. */
export const writtenField = z.union(
  [
    z.string().max(1000, { error: 'must be at most 1000 characters long' }),
    z.number().transform(String),
  ],
  {
    error: 'must be text or a number',
  },
);

const Entry = z.strictObject({
  file: fileName,
  language: unlessEmpty(lineField(35)),
  title: writtenField.optional(),
  subject: writtenField.optional(),
  score: writtenField.optional(),
  penalty: writtenField.optional(),
  after: clearable(fileName).optional(),
  section: unlessEmpty(integerField(0, QUIZ_LIMITS.sections)),
});

export const Edit = z.strictObject({
  version: idField,
  files: entriesField(Content.nullable()).optional(),
  add: Entry.optional(),
  /** One for each language, if their titles change. */
  change: z
    .preprocess((input): unknown[] => [input ?? []].flat(), z.array(Entry).max(50))
    .optional(),
  remove: fileName.optional(),
  on_conflict: choiceField(['refuse', 'mine']).default('refuse'),
  preview_regrade: booleanField.default(true),
});

export function revisionOf(edit: z.infer<typeof Edit>): Revision {
  const { files, add, change = [], remove } = edit;
  const steps = [
    ...(add ? [(head: QuizFiles) => addEntry(head, add)] : []),
    ...change.map((entry) => (head: QuizFiles) => changeEntry(head, entry)),
    ...(remove === undefined ? [] : [(head: QuizFiles) => removeEntry(head, remove)]),
  ];
  return {
    base: edit.version,
    onConflict: edit.on_conflict,
    previewsRegrade: edit.preview_regrade,
    change(base) {
      const changes = new Map<string, Buffer | null>();
      for (const [given, content] of files ?? []) {
        const path = quizPath(given);
        changes.set(
          findFile(base, path) ?? path,
          content === null ? null : bytesOf(given, content),
        );
      }
      for (const { yaml, script } of remove === undefined ? [] : locateQuestion(base, remove))
        changes.set(yaml, null).set(script, null);
      return changes;
    },
    thenChange: (head) =>
      steps.reduce(
        (changes, step) => new Map([...changes, ...step(withChanges(head, changes))]),
        new Map<string, Buffer | null>(),
      ),
  };
}
