import { beforeAll, expect, test } from 'vitest';
import type { Exam } from '../../support/client.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok } from '../../support/http.ts';
import { essay, quizOf } from '../../support/quizzes.ts';

const NAMES = ['A', 'B', 'C', 'D', 'E', 'F'];
const items = Object.fromEntries(NAMES.map((name) => [name, { correct: '1' }]));

const gradeline = useGradeline();
let exam: Exam;
beforeAll(async () => {
  const blanks = { type: 'FillIn', context: NAMES.join(' '), items };
  exam = await gradeline.exam(quizOf({ blanks, essay }));
});

async function open(title: string) {
  const student = await exam.begin();
  const { id } = student.question(title);
  return {
    student,
    id,
    edit: async (base, answer, rest = {}) =>
      ok(await student.save({ [id]: answer }, { base: { [id]: base }, ...rest })),
    stored: async () => (await student.settled()).answers[id],
  };
}

test('blanks that are filled at once are all kept, and a plain save replaces them whole', async () => {
  const { student, id, edit, stored } = await open('blanks');
  await Promise.all(NAMES.map((name) => edit(null, { [name]: name })));
  expect(await stored()).toEqual(Object.fromEntries(NAMES.map((name) => [name, name])));
  expect(ok(await student.save({ [id]: { A: '1' } }))).not.toHaveProperty('conflicts');
  expect(await stored()).toEqual({ A: '1' });
});

test('a blank that both changed stays, and the reply says what is stored', async () => {
  const { id, edit, stored } = await open('blanks');
  await edit(null, { A: 'theirs' });
  const merged = { A: 'theirs', B: 'mine' };
  expect(await edit(null, { A: 'mine', B: 'mine' })).toMatchObject({
    saved: [],
    conflicts: [id],
    answers: { [id]: merged },
  });
  expect(await stored()).toEqual(merged);
  expect((await edit({ B: 'mine' }, null)).saved).toEqual([id]);
  expect(await stored()).toEqual({ A: 'theirs' });
});

test('a request whose reply was lost is no conflict, and one that comes late changes nothing', async () => {
  const { id, edit, stored } = await open('essay');
  const saved = { saved: [id], conflicts: [] };
  await edit(null, 'One');
  expect(await edit(null, 'One')).toMatchObject(saved);
  expect(await edit(null, 'One two', { unconfirmed: { [id]: ['One'] } })).toMatchObject(saved);
  await edit('One two', null);
  const late = await edit(null, 'One', { made_at: new Date(Date.now() - 60_000) });
  expect([late.saved, late.answers, await stored()]).toEqual([[], { [id]: null }, undefined]);
});

test('one request may merge some answers and replace others', async () => {
  const { student, id, edit } = await open('blanks');
  const other = student.question('essay').id;
  await edit(null, { A: '1' });
  await student.save({ [other]: 'Old' });
  ok(await student.save({ [id]: { B: '2' }, [other]: 'New' }, { base: { [id]: null } }));
  expect((await student.settled()).answers).toEqual({ [id]: { A: '1', B: '2' }, [other]: 'New' });
});

test('a base that cannot be used is refused by name', async () => {
  const { student, id, stored } = await open('essay');
  for (const [rest, cause] of [
    [{ base: { 0: null } }, /"base" names the question "0"/],
    [{ base: { [id]: true } }, /must be an answer, or null/],
    [{ unconfirmed: { [id]: ['a'] } }, /which "base" does not/],
    [{ base: { [id]: null }, unconfirmed: { [id]: [...'abcd'] } }, /at most 3 entries/],
  ] as const) {
    const { status, body } = await student.save({ [id]: 'Text' }, rest);
    expect([status, body.error.message]).toEqual([400, expect.stringMatching(cause)]);
  }
  expect(await stored()).toBeUndefined();
});
