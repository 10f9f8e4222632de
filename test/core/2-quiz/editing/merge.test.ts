import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rebase } from '#quiz/editing/merge.ts';
import { mirrorKey } from '#quiz/editing/mirror.ts';

const filesOf = (text: string | null) =>
  new Map(text === null ? [] : [['a.yml', Buffer.from(text)]]);

function merged(
  old: string | null,
  mine: string | null,
  theirs: string | null,
  onConflict = 'refuse',
) {
  const changes = new Map([['a.yml', mine === null ? null : Buffer.from(mine)]]);
  const rebased = rebase(changes, { base: filesOf(old), head: filesOf(theirs) }, onConflict);
  return rebased.has('a.yml') ? (rebased.get('a.yml')?.toString() ?? null) : theirs;
}

test('two edits of a file are both kept, or else refused', () => {
  const lines = Array.from({ length: 12 }, (_, line) => `line ${line}`);
  const edited = (marks: [number[], string][]) =>
    lines
      .map((line, place) => line + (marks.find(([places]) => places.includes(place))?.[1] ?? ''))
      .join('\n');
  const places = fc.uniqueArray(fc.nat(11), { maxLength: 3 });
  fc.assert(
    fc.property(places, places, (mine, theirs) => {
      const merge = () =>
        merged(edited([]), edited([[mine, ' mine']]), edited([[theirs, ' theirs']]));
      const touch = mine.some((one) => theirs.some((other) => Math.abs(one - other) <= 1));
      if (touch) expect(merge).toThrow('has changed the same part of "a.yml"');
      else
        expect(merge()).toBe(
          edited([
            [mine, ' mine'],
            [theirs, ' theirs'],
          ]),
        );
    }),
  );
});

test('insisting on my lines keeps their other changes', () => {
  expect(merged('a\nb\nc\nd', 'mine\nb\nc\nd', 'theirs\nb\nc\nD', 'mine')).toBe('mine\nb\nc\nD');
});

test.for([
  ['a', 'b', null, 'removed'],
  ['a', null, 'b', 'changed'],
  [null, 'a', 'b', 'added'],
])('from %s, my %s is refused beside their %s', ([old, mine, theirs, what]) => {
  expect(() => merged(old, mine, theirs)).toThrow(`someone else has ${what} "a.yml"`);
});

const choices = (first: string, second: string, texts = ['One', 'Two']) =>
  `text: ${texts[0]}?\nchoices:\n  - text: ${texts[0]}${first}\n  - text: ${texts[1]}${second}\n`;
const [RIGHT, SPANISH] = ['\n    correct: true', ['Uno', 'Dos']];

test('a changed key reaches a translation that had the same key, and no other', () => {
  const [before, after] = [choices(RIGHT, ''), choices('', RIGHT)];
  expect(mirrorKey(choices('\n    correct: yes', '', SPANISH), before, after)).toBe(
    choices('', RIGHT, SPANISH),
  );
  const otherOrder = choices('', RIGHT, SPANISH);
  expect(mirrorKey(otherOrder, before, choices(RIGHT, RIGHT))).toBe(otherOrder);
  const blank = (word: string) => `items:\n  A:\n    correct: ${word}\n`;
  expect(mirrorKey(blank('gato'), blank('cat'), blank('lion'))).toBe(blank('gato'));
  expect(mirrorKey(blank('12'), blank('12'), blank('13'))).toBe(blank('13'));
  expect(mirrorKey(blank('no'), blank('no'), blank('off'))).toBe(blank('off'));
});
