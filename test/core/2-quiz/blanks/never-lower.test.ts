import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shownWith } from './marked.ts';

// The first release's rule, written out apart from the source.

const straight = (text: string) =>
  text
    .replace(/[‘’‚‛]/g, "'")
    .replace(/[“”„‟]/g, '"')
    .replace(/[\u00a0\u2007\u202f]/g, ' ');

function oldText(text: string, { trim, ignorecase }) {
  const trimmed = trim ? straight(text).trim() : straight(text);
  return (ignorecase ? trimmed.toLowerCase().replaceAll('ς', 'σ') : trimmed).normalize('NFC');
}

function oldNumber(typed: string, language: string) {
  let text = straight(typed).trim().replaceAll('−', '-');
  if (/^[+-]?[1-9]\d{0,2}( \d{3})+([.,]\d*)?$/.test(text)) text = text.replaceAll(' ', '');
  if (language === 'es') {
    if (/^[+-]?[1-9]\d{0,2}((\.\d{3})+,\d*|(\.\d{3}){2,})$/.test(text))
      text = text.replaceAll('.', '');
    text = text.replace(',', '.');
  } else if (/^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(text)) text = text.replaceAll(',', '');
  const isRead = /^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?|\d+ ?\/ ?0*[1-9]\d*)$/i.test(text);
  return isRead ? text : undefined;
}

const textOf = (pieces: string[], maxLength: number) =>
  fc.string({ unit: fc.constantFrom(...pieces), maxLength });

test('every number that the first release read has the same value now', () => {
  const pieces = [
    '1',
    '1',
    '25',
    '0',
    '000',
    '345',
    ',',
    '.',
    ' ',
    '\u202f',
    'e',
    'E',
    '-',
    '−',
    '+',
    '/',
  ];
  let read = 0;
  fc.assert(
    fc.property(textOf(pieces, 7), fc.constantFrom('en', 'es'), (typed, language) => {
      const correct = oldNumber(typed, language);
      if (correct === undefined) return;
      read++;
      expect(shownWith({ X: { correct, tolerance: '0' } }, { language }).share({ X: typed })).toBe(
        1,
      );
    }),
    { seed: 14, numRuns: 8000 },
  );
  expect(read).toBeGreaterThan(800);
});

test('no answer to blanks of text earns less than it did in the first release', () => {
  const pieces = [..."aAİiıςΣßẞ1.0-−²’' \u00a0\t\u200b\u200c\u200d\ufeffé\u0301\u0307"];
  const changes = [
    (key: string) => key,
    (key: string) => key.toUpperCase(),
    (key: string) => key.toLowerCase(),
    (key: string) => ` ${key.normalize('NFD')}\ufeff`,
    () => '',
    () => '\u200b',
  ];
  const blank = fc.record({
    correct: textOf(pieces, 4),
    trim: fc.boolean(),
    ignorecase: fc.boolean(),
    partial_answer: fc.boolean(),
    change: fc.constantFrom(...changes),
  });
  let earning = 0;
  fc.assert(
    fc.property(
      fc.array(blank, { minLength: 1, maxLength: 3 }),
      fc.boolean(),
      (blanks, partial_answer) => {
        const typed = blanks.map(({ correct, change }) => change(correct));
        const right = blanks.filter(
          (each, at) => oldText(typed[at], each) === oldText(each.correct, each),
        );
        const isWhole = right.length === blanks.length;
        const counted = blanks.some((each) => each.partial_answer)
          ? right.filter((each) => each.partial_answer)
          : right;
        const isEmpty = typed.every((text) => (isWhole ? text : text.trim()) === '');
        const before = isEmpty
          ? 0
          : isWhole
            ? 1
            : partial_answer
              ? counted.length / blanks.length
              : 0;

        const named = (values) => Object.fromEntries(values.map((value, at) => [`B${at}`, value]));
        const now = shownWith(named(blanks), { partial_answer }).share(named(typed));
        if (before > 0) earning++;
        expect(now === 'unanswered' ? 0 : now).toBeGreaterThanOrEqual(before);
      },
    ),
    { seed: 14, numRuns: 1500 },
  );
  expect(earning).toBeGreaterThan(250);
});
