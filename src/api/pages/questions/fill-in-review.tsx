import type { VNode } from 'preact';
import { splitContext } from '#quiz/blanks/context.ts';
import { reviewBlanks, type ReviewedBlank } from '#quiz/blanks/review.ts';
import { type Key, ticksOf } from '#quiz/blanks/rule.ts';
import type { FillInView } from '#quiz/types/fill-in.ts';
import { Prose, ShortProse } from '../prose.tsx';
import type { Words } from '../words/index.ts';
import { typedWords } from '../words/typed-answers.ts';
import { Unit, WithMaths } from './fill-in-field.tsx';
import type { ReviewProps } from './question-page.ts';
import { SideBySide } from './side-by-side.tsx';

export function Review({ view, reviewed, words }: ReviewProps<FillInView>): VNode {
  const names = view.blanks.map(({ name }) => name);
  const numbered = (name: string): string => `⟦${names.indexOf(name) + 1}⟧`;
  const parts = splitContext(view.context, names).map((part) =>
    'blank' in part ? numbered(part.blank) : part.text,
  );
  const { definition } = reviewed.question;
  const written = 'context' in definition ? definition.items : {};
  const rows = reviewBlanks(view.blanks, written, reviewed).map((blank) => [
    numbered(blank.view.name),
    blank.typed && <Given blank={blank} words={words} />,
    blank.keys.map((key) => <Accepted accepted={key} blank={blank} words={words} />),
  ]);
  return (
    <>
      <Prose text={parts.join('')} />
      <SideBySide rows={rows} words={words} />
    </>
  );
}

interface Props {
  blank: ReviewedBlank;
  words: Words;
}

function Given({ blank: { view, typed, mark }, words }: Props): VNode {
  const { right, partlyRight, wrong } = typedWords(words);
  const { share = 0, keys = [] } = mark ?? {};
  const [tone, verdict] =
    share === 1 ? ['good', right] : share > 0 ? ['warn', partlyRight] : ['bad', wrong];
  const hints = keys.flatMap(({ hint }) => hint || []);
  return (
    <div class="fared">
      {(view.ticks ? ticksOf(typed) : [typed]).map((text) =>
        view.options ? <WithMaths text={text} /> : <bdi dir={view.expects && 'ltr'}>{text}</bdi>,
      )}
      {mark && (
        <span class={`tag ${tone}`}>
          {verdict}
          {share !== 1 && share !== 0 && <Share share={share} />}
        </span>
      )}
      {hints.map((hint) => (
        <div class="quiet">
          {words.review.hint}: <ShortProse text={hint} />
        </div>
      ))}
    </div>
  );
}

function Accepted({ accepted, blank: { view, unit }, words }: Props & { accepted: Key }): VNode {
  const { answer, compare, tolerance, weight = 1 } = accepted;
  const { anyNumber, within } = typedWords(words);
  const isMaths = compare === 'number' || compare === 'expression';
  const isMargin = /^[\d.e+-]+ ?%?$/.test(tolerance ?? '');
  return (
    <div>
      <bdi dir={isMaths ? 'ltr' : undefined}>
        {view.options ? (
          <WithMaths text={answer} />
        ) : compare === 'number' && answer === '*' ? (
          anyNumber
        ) : (
          answer
        )}
        {isMargin && Number.parseFloat(tolerance ?? '') > 0 && ` ± ${tolerance}`}
        {unit && (
          <>
            {' '}
            <Unit unit={unit} />
          </>
        )}
      </bdi>
      <span class="quiet">
        {tolerance && !isMargin && ` (${within}: ${tolerance})`}
        {weight < 1 && <Share share={weight} />}
      </span>
    </div>
  );
}

function Share({ share }: { share: number }): VNode {
  return (
    <>
      {' '}
      <bdi dir="ltr">({Number((100 * share).toFixed(1))}%)</bdi>
    </>
  );
}
