import type { VNode } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { splitContext } from '#quiz/blanks/context.ts';
import type { FillInView } from '#quiz/types/fill-in.ts';
import type { QuestionForm } from '../editor-setup.ts';
import { BLANK_MARKS, blankIndex, blankMark, renderMarkdown } from '../markdown.ts';
import { directed } from '../prose.tsx';
import { typedWords } from '../words/typed-answers.ts';
import { Field } from './fill-in-field.tsx';
import { Review } from './fill-in-review.tsx';
import { PARTIAL, SOLUTION, TEXT } from './form-fields.ts';
import type { ControlsProps, QuestionPage } from './question-page.ts';

const form: QuestionForm = {
  name: 'Blanks to fill in',
  fields: [
    TEXT,
    {
      kind: 'text',
      key: 'context',
      label: 'Text with the blanks',
      hint: 'Write each blank’s name where it belongs.',
      isNeeded: true,
    },
    {
      kind: 'named',
      key: 'items',
      label: 'Blank',
      fresh: { correct: '' },
      fields: [
        {
          kind: 'lines',
          key: 'correct',
          label: 'Right answers',
          hint: 'One to a line.',
          mayBeOne: true,
        },
        { kind: 'lines', key: 'options', label: 'Options', hint: 'They make it a dropdown.' },
        {
          kind: 'line',
          key: 'tolerance',
          label: 'Tolerance',
          hint: 'For a number, such as 0.01 or 2%.',
        },
      ],
    },
    PARTIAL,
    SOLUTION,
  ],
  starter:
    'type: FillIn\ntext: Complete the sum.\ncontext: 2 + 3 = ANSWER\nitems:\n  ANSWER:\n    correct: 5\n',
};

export const fillInPage: QuestionPage<FillInView> = { Controls, Review, form };

function Controls({ question: { id, context, blanks }, words }: ControlsProps<FillInView>): VNode {
  const names = blanks.map((blank) => blank.name);
  const marked = splitContext(context.replace(BLANK_MARKS, ''), names)
    .map((part) => ('blank' in part ? blankMark(names.indexOf(part.blank)) : part.text))
    .join('');

  let fields = 0;
  const nextId = (): string => `blank-${id}-${++fields}`;
  const unplaced = new Set(blanks);
  function fieldFor(mark: string): string {
    const blank = blanks[blankIndex(mark)];
    if (!blank) return '';
    unplaced.delete(blank);
    const label = words.blank(blankIndex(mark) + 1);
    return renderToString(<Field blank={blank} id={nextId()} label={label} words={words} />);
  }

  // A mark inside a tag, such as in a link's title, gets no field there.
  const html = renderMarkdown(marked).replace(/<[^>]*>|[^<]+/g, (piece) =>
    piece.replace(BLANK_MARKS, (mark) => (piece.startsWith('<') ? '' : fieldFor(mark))),
  );
  const { readAs, noNumber, noExpression, lookAt, fraction } = typedWords(words);
  return (
    <div class="context">
      <div class="prose" {...directed(marked, html)} />
      {[...unplaced].map((blank) => (
        <p>
          {blank.name}: <Field blank={blank} id={nextId()} label={blank.name} words={words} />
        </p>
      ))}
      {blanks.some(({ expects }) => expects) && (
        <div
          class="spoken-reading"
          aria-live="polite"
          aria-atomic="true"
          data-reading-words={JSON.stringify({ readAs, noNumber, noExpression, lookAt, fraction })}
        />
      )}
    </div>
  );
}
