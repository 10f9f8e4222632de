import type { VNode } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { splitContext } from '#quiz/blanks/context.ts';
import { partsOf } from '#quiz/questions/contract.ts';
import type { BlankView, FillInView } from '#quiz/types/fill-in.ts';
import { BLANK_MARKS, blankIndex, blankMark, renderMarkdown } from '../markdown.ts';
import { Prose } from '../prose.tsx';
import type { Words } from '../words/index.ts';
import type { ControlsProps, QuestionPage, ReviewProps } from './question-page.ts';
import { SideBySide } from './side-by-side.tsx';

export const fillInPage: QuestionPage<FillInView> = { Controls, Review };

function Controls({ question: { context, blanks }, words }: ControlsProps<FillInView>): VNode {
  const names = blanks.map((blank) => blank.name);
  const marked = splitContext(context.replace(BLANK_MARKS, ''), names)
    .map((part) => ('blank' in part ? blankMark(names.indexOf(part.blank)) : part.text))
    .join('');

  const unplaced = new Set(blanks);
  function fieldFor(mark: string): string {
    const blank = blanks[blankIndex(mark)];
    if (!blank) return '';
    unplaced.delete(blank);
    return renderToString(
      <Field blank={blank} label={words.blank(blankIndex(mark) + 1)} words={words} />,
    );
  }

  // A mark inside a tag, such as in a link's title, gets no field there.
  const html = renderMarkdown(marked).replace(/<[^>]*>|[^<]+/g, (piece) =>
    piece.replace(BLANK_MARKS, (mark) => (piece.startsWith('<') ? '' : fieldFor(mark))),
  );
  return (
    <div class="context">
      <div class="prose" dangerouslySetInnerHTML={{ __html: html }} />
      {[...unplaced].map((blank) => (
        <p>
          {blank.name}: <Field blank={blank} label={blank.name} words={words} />
        </p>
      ))}
    </div>
  );
}

function Field({ blank, label, words }: { blank: BlankView; label: string; words: Words }): VNode {
  const common = {
    class: 'blank',
    'aria-label': label,
    'data-key': blank.name,
    autocomplete: 'off',
  };
  if (blank.options) {
    return (
      <select {...common}>
        <option value="">{words.choose}</option>
        {blank.options.map((option) => (
          <option value={option}>{option}</option>
        ))}
      </select>
    );
  }
  return (
    <input
      {...common}
      type="text"
      size={Math.min(Math.max(blank.maxlength, 3), 14)}
      maxlength={blank.maxlength}
      placeholder={blank.placeholder}
      autocapitalize="off"
      autocorrect="off"
      spellcheck={false}
    />
  );
}

function Review({ view, reviewed: { answer, key }, words }: ReviewProps<FillInView>): VNode {
  const names = view.blanks.map(({ name }) => name);
  const numbered = (name: string): string => `⟦${names.indexOf(name) + 1}⟧`;
  const parts = splitContext(view.context, names).map((part) =>
    'blank' in part ? numbered(part.blank) : part.text,
  );
  const rows = names.map((name) => [
    numbered(name),
    partsOf(answer).get(name),
    partsOf(key).get(name),
  ]);
  return (
    <>
      <Prose text={parts.join('')} />
      <SideBySide rows={rows} words={words} />
    </>
  );
}
