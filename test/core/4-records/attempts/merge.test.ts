import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isSameAnswer, merge, MOST_UNCONFIRMED } from '#records/attempts/merge.ts';
import { Draft } from '../../../../src/api/pages/browser/draft.ts';

const NAMES = ['A', 'B', '__proto__'];
const partOf = (answer, name: string) => new Map(Object.entries(answer ?? {})).get(name);
const blanks = fc
  .tuple(...NAMES.map(() => fc.constantFrom('', 'x', 'y', 'z')))
  .map((texts) => Object.fromEntries(texts.map((text, index) => [NAMES[index], text])));

test('each blank goes to the side that changed it, and stays as stored when both did', () => {
  fc.assert(
    fc.property(blanks, blanks, blanks, (base, stored, answer) => {
      const merged = merge(stored, { answer, base, unconfirmed: [] });
      for (const name of NAMES) {
        const [was, theirs, mine] = [base, stored, answer].map((each) => partOf(each, name));
        expect(partOf(merged.answer, name) ?? '').toBe(theirs === was ? mine : theirs);
        expect(merged.disputed.includes(name)).toBe(new Set([was, theirs, mine]).size === 3);
      }
      expect(merge(merged.answer, { answer, base, unconfirmed: [] }).answer).toEqual(merged.answer);
    }),
  );
});

test.for([
  ['texts', 'old', 'theirs', 'mine'],
  ['lists', ['1', '2'], ['2', '1'], ['1', '3']],
  ['"none of these" and no answer', ['1'], [], null],
] as const)('%s are never mixed', ([, base, stored, answer]) => {
  expect(merge(stored, { answer, base, unconfirmed: [] })).toEqual({
    answer: stored,
    disputed: [''],
  });
  expect(merge(stored, { answer, base, unconfirmed: [stored] })).toEqual({ answer, disputed: [] });
});

const steps = (devices: number) =>
  fc.array(
    fc.record({
      device: fc.nat(devices - 1),
      name: fc.constantFrom(...NAMES),
      then: fc.constantFrom('wait', 'save', 'lose the request', 'lose the reply', 'reload'),
    }),
    { maxLength: 30, size: 'max' },
  );

/** Devices type texts that are all different, over a bad network that then mends. */
function play(script) {
  let stored = null;
  const drafts = [new Draft(null), new Draft(null)];
  const typedOver = new Set();
  function save(draft: Draft, fate = 'save') {
    const edit = draft.send();
    expect(edit.unconfirmed.length).toBeLessThanOrEqual(MOST_UNCONFIRMED);
    if (fate !== 'lose the request') stored = merge(stored, edit).answer;
    if (fate === 'save') draft.learn(stored);
  }

  for (const [index, { device, name, then }] of script.entries()) {
    const draft = drafts[device];
    typedOver.add(partOf(draft.answer, name));
    draft.answer = { ...draft.answer, [name]: `text ${index}` };
    if (then === 'reload') {
      drafts[device] = new Draft(stored);
      drafts[device].adopt(JSON.parse(JSON.stringify(draft)));
    } else if (then !== 'wait') save(draft, then);
  }
  for (const draft of drafts) while (draft.isUnsent) save(draft);
  return { stored, drafts, typedOver };
}

test('a text is stored or set aside, unless someone who saw it typed over it', () => {
  fc.assert(
    fc.property(steps(2), (script) => {
      const { stored, drafts, typedOver } = play(script);
      const setAside = drafts
        .flatMap((draft) => draft.setAside)
        .flatMap(({ answer, parts }) => parts.map((name) => partOf(answer, name)));
      expect([...Object.values(stored ?? {}), ...setAside, ...typedOver]).toEqual(
        expect.arrayContaining(script.map((_, index) => `text ${index}`)),
      );
    }),
  );
});

test('a device alone never has a conflict, whatever is lost', () => {
  fc.assert(
    fc.property(steps(1), (script) => {
      const { stored, drafts } = play(script);
      const last = Object.fromEntries(script.map(({ name }, index) => [name, `text ${index}`]));
      expect([isSameAnswer(stored, last), drafts[0].setAside]).toEqual([true, []]);
    }),
  );
});
