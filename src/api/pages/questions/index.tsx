import type { VNode } from 'preact';
import type { StudentQuestion } from '../../student/questions.ts';
import type { Words } from '../words/index.ts';
import { Choices } from './choices.tsx';
import { FillIn } from './fill-in.tsx';
import { Matching } from './matching.tsx';
import { OpenQuestion } from './open-question.tsx';
import { Ordering } from './ordering.tsx';

export interface WidgetProps<Type extends StudentQuestion['type'] = StudentQuestion['type']> {
  question: Extract<StudentQuestion, { type: Type }>;
  words: Words;
}

/** The empty controls of a question. `browser/widgets.ts` reads and writes them. */
export function Widget({ question, words }: WidgetProps): VNode {
  switch (question.type) {
    case 'SingleChoice':
    case 'MultipleChoice':
      return <Choices question={question} words={words} />;
    case 'FillIn':
      return <FillIn question={question} words={words} />;
    case 'Ordering':
      return <Ordering question={question} words={words} />;
    case 'Matching':
      return <Matching question={question} words={words} />;
    case 'OpenQuestion':
      return <OpenQuestion question={question} words={words} />;
  }
}
