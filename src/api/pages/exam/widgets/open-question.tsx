import type { VNode } from 'preact';
import { QUIZ_LIMITS } from '../../../../core/quiz/limits.ts';
import type { WidgetProps } from './widget.tsx';

export function OpenQuestion({ question, words }: WidgetProps<'OpenQuestion'>): VNode {
  return (
    <textarea
      rows={8}
      maxlength={QUIZ_LIMITS.essayLength}
      placeholder={question.placeholder}
      aria-label={words.yourAnswer}
      autocomplete="off"
    />
  );
}
