import type { VNode } from 'preact';
import { ShortProse } from '../prose.tsx';
import type { WidgetProps } from './index.tsx';

export function Choices({
  question,
  words,
}: WidgetProps<'SingleChoice' | 'MultipleChoice'>): VNode {
  const isMultiple = question.type === 'MultipleChoice';
  const name = `answer-${question.id}`;
  return (
    <fieldset class="choices" aria-labelledby={`text-${question.id}`}>
      {question.choices.map(({ id, text }) => (
        <label class="choice">
          {isMultiple ? (
            <input type="checkbox" name={name} value={id} autocomplete="off" />
          ) : (
            <input type="radio" name={name} value={id} autocomplete="off" />
          )}
          <ShortProse text={text} />
        </label>
      ))}
      {isMultiple && (
        <label class="choice none">
          <input type="checkbox" autocomplete="off" data-none />
          <span>{words.noneOfThese}</span>
        </label>
      )}
    </fieldset>
  );
}
