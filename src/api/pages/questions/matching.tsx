import type { VNode } from 'preact';
import { partsOf } from '#quiz/questions/contract.ts';
import type { MatchingView } from '#quiz/types/matching.ts';
import type { QuestionForm } from '../editor-setup.ts';
import { renderShortMarkdown } from '../markdown.ts';
import { ShortProse } from '../prose.tsx';
import { PARTIAL, SOLUTION, TEXT } from './form-fields.ts';
import type { ControlsProps, QuestionPage, ReviewProps } from './question-page.ts';
import { optionText, SideBySide } from './side-by-side.tsx';

/** What a closed dropdown can show on a phone without cutting it off. */
const LONGEST_PLAIN_OPTION = 36;

const form: QuestionForm = {
  name: 'Pairs to match',
  fields: [
    TEXT,
    { kind: 'lines', key: 'labels', label: 'The two columns’ headings', hint: 'One to a line.' },
    { kind: 'lines', key: 'left', label: 'Left column', hint: 'One to a line.' },
    {
      kind: 'lines',
      key: 'right',
      label: 'Right column',
      hint: 'Each matches the same line on the left.',
    },
    { kind: 'lines', key: 'distractors', label: 'More for the right column, which match nothing' },
    PARTIAL,
    SOLUTION,
  ],
  starter:
    'type: Matching\ntext: Match them.\nlabels: [Number, Square]\nleft:\n  - 2\n  - 3\nright:\n  - 4\n  - 9\n',
};

export const matchingPage: QuestionPage<MatchingView> = { Controls, Review, form };

function Controls({ question, words }: ControlsProps<MatchingView>): VNode {
  const [leftLabel = '', rightLabel = ''] = question.labels;
  // A dropdown holds only short, plain text. Other items are listed, and chosen by their numbers.
  const isPlain = (text: string): boolean => !/<|&#?\w+;/.test(renderShortMarkdown(text));
  const isListed = question.right.some(
    ({ text }) => !isPlain(text) || text.length > LONGEST_PLAIN_OPTION,
  );
  // An item that suits several rows is offered once. Its twins stay, hidden, for an answer that names one.
  const offered = [...new Set(question.right.map(({ text }) => text))];
  const isTwin = (text: string, index: number): boolean =>
    question.right.findIndex((each) => each.text === text) < index;
  const captionOf = (text: string): string => {
    const index = offered.indexOf(text);
    if (!isPlain(text)) return String(index + 1);
    return `${isListed ? `${index + 1}. ` : ''}${renderShortMarkdown(text)}`;
  };

  return (
    <div class="matching">
      {isListed && (
        <ol class="matches">
          {offered.map((text) => (
            <li>
              <ShortProse text={text} />
            </li>
          ))}
        </ol>
      )}
      <div class="pair column-label">
        <ShortProse text={leftLabel} />
        <ShortProse text={rightLabel} />
      </div>
      {question.left.map(({ id, text }) => (
        <div class="pair">
          <ShortProse text={text} id={`left-${question.id}-${id}`} />
          <select aria-labelledby={`left-${question.id}-${id}`} autocomplete="off" data-key={id}>
            <option value="">{words.choose}</option>
            {question.right.map((option, index) => (
              <option value={option.id} dir="auto" hidden={isTwin(option.text, index)}>
                {captionOf(option.text)}
              </option>
            ))}
          </select>
        </div>
      ))}
    </div>
  );
}

function Review({ view, reviewed: { answer, key }, words }: ReviewProps<MatchingView>): VNode {
  const rows = view.left.map(({ id, text }) => [
    <ShortProse text={text} />,
    ...[answer, key].map((pairs) => optionText(view.right, partsOf(pairs).get(id))),
  ]);
  return <SideBySide rows={rows} words={words} />;
}
