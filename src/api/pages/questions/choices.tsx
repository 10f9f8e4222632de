import type { ComponentChildren, InputHTMLAttributes, VNode } from 'preact';
import type { Option } from '#quiz/questions/options.ts';
import { hasWeights } from '#quiz/types/choices.ts';
import type { MultipleChoiceView } from '#quiz/types/multiple-choice.ts';
import type { SingleChoiceView } from '#quiz/types/single-choice.ts';
import type { FormField } from '../editor-setup.ts';
import { ShortProse } from '../prose.tsx';
import { PARTIAL, SHUFFLE, SOLUTION, TEXT } from './form-fields.ts';
import type { QuestionPage, ReviewProps } from './question-page.ts';

export const singleChoicePage: QuestionPage<SingleChoiceView> = {
  Controls: ({ question }) => <Choices {...question} control="radio" />,
  Review,
  form: {
    name: 'One right choice',
    fields: [TEXT, choiceRows('the one'), SHUFFLE, SOLUTION],
    starter:
      'type: SingleChoice\ntext: What is 2 + 3?\nchoices:\n  - text: 5\n    correct: true\n  - text: 6\n',
  },
};

export const multipleChoicePage: QuestionPage<MultipleChoiceView> = {
  Controls: ({ question, words }) => (
    <Choices {...question} control="checkbox">
      <label class="choice none">
        <input type="checkbox" autocomplete="off" data-none />
        <bdi>{words.noneOfThese}</bdi>
      </label>
    </Choices>
  ),
  Review,
  form: {
    name: 'Several right choices',
    fields: [TEXT, choiceRows('flag'), PARTIAL, SHUFFLE, SOLUTION],
    starter:
      'type: MultipleChoice\ntext: Which are even?\nchoices:\n  - text: 2\n    correct: true\n  - text: 3\n',
  },
};

function choiceRows(kind: 'the one' | 'flag'): FormField {
  const fields: FormField[] = [
    { kind: 'line', key: 'text', label: 'Text', isNeeded: true },
    { kind: 'line', key: 'hint', label: 'Hint in the review' },
    { kind, key: 'correct', label: 'Right' },
  ];
  return { kind: 'rows', key: 'choices', label: 'Choice', fields, fresh: { text: '' } };
}

interface Props {
  id: string;
  choices: Option[];
  control: 'radio' | 'checkbox';
  children?: ComponentChildren;
}

function Choices({ id, choices, control, children }: Props): VNode {
  const input = { type: control, name: `answer-${id}`, autocomplete: 'off' } as InputHTMLAttributes;
  return (
    <fieldset class="choices" aria-labelledby={`text-${id}`}>
      {choices.map((choice) => (
        <label class="choice">
          <input {...input} value={choice.id} aria-label={spokenName(choice.text)} />
          <ShortProse text={choice.text} />
        </label>
      ))}
      {children}
    </fieldset>
  );
}

/** Browsers leave maths out of the name that they take from a label, so such a choice is named by its source. */
function spokenName(text: string): string | undefined {
  return /·.+·/s.test(text) ? text.replaceAll('·', '') : undefined;
}

function Review({ view: { choices }, reviewed, words }: ReviewProps<{ choices: Option[] }>): VNode {
  const { question, answer, key, hints, grade } = reviewed;
  // With weights, a single choice may earn points although it is not the key.
  const earns = typeof answer === 'string' && grade.points > 0 && hasWeights(question.definition);
  return (
    <ul class="choices">
      {choices.map(({ id, text }) => {
        const [isChosen, isRight] = [answer, key].map((ids) => [ids].flat().includes(id));
        const hint = hints?.get(id);
        const isWrong = isChosen && !isRight && !earns;
        const tone = isWrong ? 'bad' : isRight || grade.points >= grade.possible ? 'good' : 'warn';
        return (
          <li class={`reviewed-choice ${isRight ? 'right' : isWrong ? 'wrong' : ''}`}>
            <ShortProse text={text} />
            {isChosen && <span class={`tag ${tone}`}>{words.yourAnswer}</span>}
            {isRight && <span class="tag good">{words.review.rightAnswer}</span>}
            {hint && (
              <div class="quiet">
                {words.review.hint}: <ShortProse text={hint} />
              </div>
            )}
          </li>
        );
      })}
    </ul>
  );
}
