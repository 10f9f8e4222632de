import type { ScoreHold } from '#operations/reviews/release.ts';
import type { Reply } from '../../http/reply.ts';
import { page } from '../page.tsx';
import { withheldWords } from '../words/withheld-scores.ts';
import { setUp, type Sitting } from './sitting.ts';

/** Stands in for the return page and the review while the score is withheld. */
export function withheldPage(
  sitting: Pick<Sitting, 'links' | 'title' | 'language' | 'quizLanguage'>,
  { hold, site }: { hold: ScoreHold; site?: string },
): Reply {
  const { words, options } = setUp(sitting);
  const own = withheldWords(words);
  return page(
    options,
    <main class="sheet narrow">
      <p class="quiet" lang={sitting.quizLanguage}>
        <bdi>{sitting.title}</bdi>
      </p>
      <h1>{words.submitted}</h1>
      <p>{own[hold]}</p>
      {site && (
        <p>
          <a href={site} target="_top">
            {own.backToSite}
          </a>
        </p>
      )}
    </main>,
  );
}
