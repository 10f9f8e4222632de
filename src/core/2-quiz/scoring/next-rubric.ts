// A file gives its rubric's items no ids, so each version's are recognised among the earlier ones.

import { pickTranslation } from '../format/languages.ts';
import { type Points, toPoints } from '../format/points.ts';
import { pairTexts } from '../questions/pairing.ts';
import { isSameButForTypos } from '../questions/spelling.ts';
import type { Question } from '../quizzes/quiz.ts';
import { type Rubric, type RubricItem, wordingIn, writtenRubric } from './rubric.ts';

/** A question in one language of a version. */
export interface Translated extends Pick<Question, 'definition' | 'score'> {
  language: string | null;
}

type Written = Pick<RubricItem, 'titles' | 'points'>;

/** The rubric once this version is published. Points and order are those of its default language. */
export function nextRubric(before: Rubric | undefined, translations: Translated[]): Rubric {
  const main = pickTranslation(translations, null);
  const size = writtenRubric(main).length;
  const others = translations.filter(
    (each) => each !== main && writtenRubric(each).length === size,
  );
  const written = writtenRubric(main).map(({ points }, place) => ({
    points: toPoints(points),
    titles: [main, ...others].map((each) => ({
      language: each.language,
      text: writtenRubric(each)[place]?.title ?? '',
    })),
  }));

  const earlier = before?.items ?? [];
  const known = byTitle(written, earlier);
  if (before && isSameButForTypos(wordingIn(before.texts, main.language), main.definition.text)) {
    // An item of which nothing but the title differs has been reworded.
    for (const [place, { points }] of written.entries()) {
      const old = earlier[place];
      if (old?.points === points && !old.isRemoved && !known.includes(old)) known[place] ??= old;
    }
  }

  let lastId = earlier.length;
  const items = written.map((item, place) => ({
    ...item,
    id: known[place]?.id ?? ++lastId,
    outOf: outOfAfter(known[place], item.points, toPoints(main.score)),
  }));
  const removed = earlier.filter((item) => !known.includes(item));
  return {
    texts: translations.map(({ language, definition }) => ({ language, text: definition.text })),
    items: [...items, ...removed.map((item) => ({ ...item, isRemoved: true as const }))],
  };
}

/** For each written item, the earlier one that has its title in some language. */
function byTitle(written: Written[], earlier: RubricItem[]): (RubricItem | undefined)[] {
  const known: (RubricItem | undefined)[] = written.map(() => undefined);
  for (const { language } of written[0]?.titles ?? []) {
    const titleOf = ({ titles }: Written): string => wordingIn(titles, language);
    for (const [place, index] of pairTexts(written.map(titleOf), earlier.map(titleOf)).entries()) {
      const old = earlier[index ?? -1];
      if (!known.includes(old)) known[place] ??= old;
    }
  }
  return known;
}

/** Points that change along with the question's score are a new scale. A score that changes alone is not. */
function outOfAfter(old: RubricItem | undefined, points: Points, score: Points): Points[] {
  if (!old || (old.points !== points && old.outOf.at(-1) !== score)) return [score];
  return old.outOf.at(-1) === score ? old.outOf : [...old.outOf, score];
}
