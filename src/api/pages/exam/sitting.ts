import type { Attempt } from '#records/attempts/attempt.ts';
import type { Links } from '../../links.ts';
import type { Cover } from '../../student/cover.ts';
import type { PageOptions } from '../page.tsx';
import { type Words, wordsIn } from '../words/index.ts';

/** What each of an attempt's pages is drawn from. */
export interface Sitting extends Cover {
  attempt: Attempt;
  token: string;
  links: Links;
  /** Of the attempt's own page. */
  path: string;
}

export function setUp(sitting: Pick<Sitting, 'links' | 'title' | 'language'>): {
  words: Words;
  options: PageOptions & { language: string };
} {
  const { language, words } = wordsIn(sitting.language);
  const { links, title } = sitting;
  return { words, options: { links, title, language, audience: 'student', script: 'student.js' } };
}
