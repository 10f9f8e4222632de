import type { VNode } from 'preact';
import { idsOf } from '#quiz/questions/contract.ts';
import type { OrderingView } from '#quiz/types/ordering.ts';
import type { QuestionForm } from '../editor-setup.ts';
import { Prose, ShortProse } from '../prose.tsx';
import { PARTIAL, SOLUTION, TEXT } from './form-fields.ts';
import type { ControlsProps, QuestionPage, ReviewProps } from './question-page.ts';
import { optionText, SideBySide } from './side-by-side.tsx';

const form: QuestionForm = {
  name: 'Items to put in order',
  fields: [
    TEXT,
    { kind: 'line', key: 'label', label: 'Caption of the list', isNeeded: true },
    { kind: 'lines', key: 'items', label: 'Items', hint: 'One to a line, in the right order.' },
    PARTIAL,
    SOLUTION,
  ],
  starter:
    'type: Ordering\ntext: Sort the numbers.\nlabel: Smallest first\nitems:\n  - 1\n  - 2\n  - 3\n',
};

export const orderingPage: QuestionPage<OrderingView> = { Controls, Review, form };

function Controls({ question, words }: ControlsProps<OrderingView>): VNode {
  const moves = [
    { move: 'up', label: words.moveUp, arrow: '↑' },
    { move: 'down', label: words.moveDown, arrow: '↓' },
  ];
  const labelId = `label-${question.id}`;
  return (
    <div>
      <p class="column-label">
        <ShortProse text={question.label} id={labelId} />
      </p>
      <ol class="ordering" aria-labelledby={labelId}>
        {question.items.map(({ id, text }) => {
          const itemId = `item-${question.id}-${id}`;
          return (
            <li data-item={id}>
              <span class="grip" aria-hidden="true" data-grip />
              <ShortProse text={text} id={itemId} />
              {moves.map(({ move, label, arrow }) => (
                <button type="button" aria-label={label} aria-describedby={itemId} data-move={move}>
                  {arrow}
                </button>
              ))}
            </li>
          );
        })}
      </ol>
      <button type="button" data-keep-order>
        {words.keepOrder}
      </button>
    </div>
  );
}

function Review({ view, reviewed: { answer, key }, words }: ReviewProps<OrderingView>): VNode {
  const rows = view.items.map((_, place) => [
    place + 1,
    ...[answer, key].map((ids) => optionText(view.items, idsOf(ids)[place])),
  ]);
  return (
    <>
      <Prose text={view.label} />
      <SideBySide rows={rows} words={words} />
    </>
  );
}
