import type { VNode } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { linkFigures } from '#quiz/files/figures.ts';
import { DEFAULT_LANGUAGE } from '#quiz/format/languages.ts';
import { toPoints } from '#quiz/format/points.ts';
import { mapTexts } from '#quiz/format/texts.ts';
import type { Figure } from '#quiz/quizzes/quiz.ts';
import { type PaperQuestion, showQuestion } from '#quiz/variants/paper.ts';
import type { Sample } from '#operations/publishing/trials.ts';
import type { Links } from '../links.ts';
import { Prose } from './prose.tsx';
import { pageOfType } from './questions/index.ts';
import { writingOf } from './words/direction.ts';
import { en } from './words/en.ts';

interface Setting {
  links: Links;
  versionId: number;
  language: string | null;
  figures: Figure[];
  /** The editor has them, and finds each by its place in `#new-image-0`. */
  newImages?: string[];
}

/** Or why the question could not be built. */
type Shown = Omit<PaperQuestion, 'number'> | string;

export function shownOf({ question, variant }: Sample, setting: Setting): Shown {
  const { links, versionId, language, figures, newImages = [] } = setting;
  const drawn = typeof variant === 'string' ? variant : variant[0];
  if (typeof drawn !== 'object') return drawn ?? '';
  const known = [...newImages.map((name) => ({ name, digest: '' })), ...figures];
  const link = (text: string): string =>
    linkFigures(text, known, ({ name, digest }) =>
      digest ? links.figure(versionId, digest) : `#new-image-${newImages.indexOf(name)}`,
    );
  const { view, feedback, hints, ...shown } = showQuestion(
    question,
    drawn,
    language ?? DEFAULT_LANGUAGE,
  );
  return {
    ...shown,
    view: mapTexts(view, link),
    feedback: feedback && link(feedback),
    hints: () => new Map([...(hints?.() ?? [])].map(([id, hint]) => [id, link(hint)])),
  };
}

/** A question as a student gets it, and below it the key as their review would show it. */
export function QuestionSample({
  shown,
  language,
  showsKey,
}: {
  shown: Shown;
  language: string | null;
  showsKey?: boolean;
}): VNode {
  if (typeof shown === 'string') return <p class="notice bad verbatim">{shown}</p>;
  const { question, view, key, feedback } = shown;
  const id = String(question.id);
  const page = pageOfType(view);
  const points = toPoints(question.score);
  const grade = { id: question.id, outcome: 'unanswered', points: 0, possible: points } as const;
  const reviewed = {
    ...shown,
    hints: shown.hints?.(),
    number: 0,
    passages: [],
    answer: undefined,
    grade,
    seconds: 0,
  };
  return (
    <div class="sample" {...writingOf(language ?? undefined, view.text)}>
      <Prose text={view.text} id={`text-${id}`} />
      {page.Controls({ question: { ...view, id }, words: en })}
      {(key !== null || feedback) && (
        <details open={showsKey}>
          <summary>The key</summary>
          {key !== null && page.Review({ view, reviewed, words: en })}
          {feedback && (
            <div class="notice solution">
              <Prose text={feedback} />
            </div>
          )}
        </details>
      )}
    </div>
  );
}

export function sampleHtml(shown: Shown, language: string | null): string {
  return renderToString(<QuestionSample shown={shown} language={language} showsKey />);
}
