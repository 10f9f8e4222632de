import { expect, test } from 'vitest';
import {
  directionOfText,
  isolateNumbers,
  writingOf,
} from '../../../../src/api/pages/words/direction.ts';
import { wordsIn } from '../../../../src/api/pages/words/index.ts';

test.for([
  ['en', 1, '1 point'],
  ['en', 0.25, '0.25 points'],
  ['es-MX', 1, '1 punto'],
  ['ar', 1, 'درجة واحدة'],
  ['ar', 2, 'درجتان'],
  ['ar', 4, '4 درجات'],
  ['ar-EG', 720, '720 درجة'],
  ['hi', 2.5, '2.5 अंक'],
] as const)('in %s, a score of %d reads "%s"', ([language, score, text]) => {
  expect(wordsIn(language).words.points(score)).toBe(text);
});

test('takes the first language that there are words for, or else English', () => {
  expect([wordsIn('fr', 'hi-IN', 'es').language, wordsIn('he').language]).toEqual(['hi-IN', 'en']);
});

test.for([
  ...['ar', 'he', 'fa', 'ur', 'ps', 'yi', 'dv', 'ckb', 'pa-Arab'].map((tag) => [tag, 'rtl']),
  ...['en', 'hi', 'pa', 'ar-Latn'].map((tag) => [tag, 'ltr']),
])('a quiz in the folder %s runs %s', ([language, dir]) => {
  expect(writingOf(language, 'Any text')).toEqual({ lang: language, dir });
});

test('a quiz in no folder goes by most of its texts, of which formulas are none', () => {
  expect(writingOf(undefined, 'מהי בירת פרו?', '·x + y·', '12').dir).toBe('rtl');
  expect(writingOf(undefined, 'Translate this.', 'And this.', 'שלום עולם').dir).toBe('ltr');
  expect(writingOf(undefined, '', '12').dir).toBe('ltr');
});

test.for([
  ['DNA هو الحمض النووي', 'rtl'],
  ['احسب ·\\sin x + \\cos y· `print(a, b)`', 'rtl'],
  ['What does שלום mean?', undefined],
  ['-4', 'ltr'],
])('the text "%s" runs %s', ([text, direction]) => {
  expect(directionOfText(text)).toBe(direction);
});

test.for([
  ['احسب 5 - 3 ثم -4.5', 'احسب [5 - 3] ثم [-4.5]'],
  ['هل (2 + 3) × -٤ &lt; 7؟', 'هل [(2 + 3) × -٤ &lt; 7]؟'],
  ['ב-5 ימים, 2.5', 'ב-5 ימים, 2.5'],
  [
    '<a href="/1-2">و</a><code>1-2</code><math>3-4</math>',
    '<a href="/1-2">و</a><code>1-2</code><math>3-4</math>',
  ],
])('keeps the sums in "%s" left to right', ([html, marked]) => {
  expect(isolateNumbers(html).replace(/<bdi dir="ltr">(.*?)<\/bdi>/g, '[$1]')).toBe(marked);
});
