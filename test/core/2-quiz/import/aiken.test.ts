import { expect, test } from 'vitest';
import { readAiken } from '#quiz/import/aiken.ts';
import { bankOf, choicesOf, sit } from './gift/sitting.ts';

const NEXT = 'Next?\nA. yes\nB. no\nANSWER: A';
const read = (text) => bankOf(text, readAiken);

test('the named choice earns all, and the texts are plain', async () => {
  const { pick, report } = await sit(
    `Which tag?\r\nA) <p>\r\nB)\t*  \r\nANSWER: B \r\n\t\r\n${NEXT}`,
    readAiken,
  );
  expect(report).toEqual({ questions: 2, imported: 2, skipped: [], notes: [] });
  expect([pick('Which tag?', '<p>'), pick('Which tag?', '\\*')]).toEqual([0, 1]);
});

test.each([
  ['Q\n\nA. x\n\nB. y\n\nANSWER: B', 'Q', ['x', '=y'], []],
  ['Q\na) x\nb) y\nAnswer: b', 'Q', ['x', '=y'], []],
  ['Q\nA.x\nB.y\nANSWER:B. y', 'Q', ['x', '=y'], []],
  ['A. Smith wrote?\nA. x\nB. y\nANSWER: A', 'A. Smith wrote?', ['=x', 'y'], []],
  ['One\nTwo\nA. x\nB. y\nANSWER: A', 'One\\\nTwo', ['=x', 'y'], ['several lines']],
  ['Q\nA. x\ne.g. z\nB. y\nANSWER: B', 'Q', ['x\\\ne.g. z', '=y'], ['several lines']],
  ['Q\na) p\nb) q\nA. x\nB. y\nANSWER: B', 'Q\\\na) p\\\nb) q', ['x', '=y'], ['several lines']],
  ['Q\nA. x\nC. y\nD. z\nANSWER: C', 'Q', ['x', '=y', 'z'], ['out of order']],
  ['Q\nA. x\nB. y\nC. z\nANSWER: A, C', 'Q', ['=x', 'y', '=z'], ['several choices']],
  [
    'Q\nA. x\nB. y\nC. Both A and B\nANSWER: C',
    'Q',
    ['A) x', 'B) y', '=C) Both A and B'],
    ['not shuffled'],
  ],
])('%j is one question', async (text, statement, choices, notes) => {
  const { entries, skipped } = await read(`${NEXT}\n${text}\n${NEXT}`);
  expect([entries.length, skipped]).toEqual([3, []]);
  expect([entries[1].content.text, choicesOf(entries[1])]).toEqual([statement, choices]);
  expect([...entries[1].notes]).toEqual(notes.map((note) => expect.stringContaining(note)));
});

test.each([`Since so.\n\n${NEXT}`, `Explanation: Since so.\n${NEXT}`, 'FEEDBACK: Since so.'])(
  '%j after an answer is feedback, and no part of the next question',
  async (rest) => {
    const { entries, skipped } = await read(`${NEXT}\n${rest}`);
    expect([entries[0].content.feedback, entries.at(-1).content.text, skipped]).toEqual([
      'Since so.',
      'Next?',
      [],
    ]);
  },
);

test.each([
  ['Q\nA. x\nB. y\nANSWER:', 'names no letter'],
  ['Q\nA. x\nB. y\nANSWER: Both', 'names no letter'],
  ['Q\nA. x\nB. y\nANSWER: E', 'no such choice'],
  ['Q\nA. x\nANSWER: A', 'fewer than two'],
  ['Q\nA. x\nB. y', 'no "ANSWER:" line'],
])('%j is skipped with its reason, and the next is read', async (text, reason) => {
  const { entries, skipped } = await read(`${text}\n${NEXT}`);
  expect(skipped).toEqual([{ name: 'Q', reason: expect.stringContaining(reason) }]);
  expect(entries.map(({ name }) => name)).toEqual(['Next?']);
});
