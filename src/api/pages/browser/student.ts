import { whenLoaded, whenPresent } from './arrival.ts';
import { all } from './dom.ts';
import { enhance } from './enhance.ts';
import { runExam } from './exam.ts';
import { showKeys } from './lockdown.ts';
import { wait } from './waiting.ts';

/** Fetched while the student reads the start page, so that the first formula does not wait for them. */
const MATHS_FONTS = ['1em KaTeX_Main', 'italic 1em KaTeX_Math'];

whenPresent('[data-exam] > main', ({ parentElement: exam }) => exam && runExam(exam));
whenLoaded(() => {
  if (!document.querySelector('[data-exam]')) enhance();
  all(document, '[data-waiting]').forEach(wait);
  for (const link of all(document, '[data-seb]')) void showKeys(link);
  if (!document.querySelector('[data-begin]')) return;
  for (const font of MATHS_FONTS) document.fonts.load(font).catch(() => undefined);
});
