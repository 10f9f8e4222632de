import type { VNode } from 'preact';
import { QUIZ_LIMITS } from '../../../core/2-quiz/format/limits.ts';
import type { WidgetProps } from './index.tsx';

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
