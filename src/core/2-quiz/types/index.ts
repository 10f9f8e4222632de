import { z } from 'zod';
import type { InstanceOf, ShownOf } from '../questions/contract.ts';
import type { Variables } from '../scripts/variables.ts';
import { FillIn, fillIn, type FillInView } from './fill-in.ts';
import { Matching, matching, type MatchingView } from './matching.ts';
import { MultipleChoice, multipleChoice, type MultipleChoiceView } from './multiple-choice.ts';
import { OpenQuestion, openQuestion, type OpenQuestionView } from './open-question.ts';
import { Ordering, ordering, type OrderingView } from './ordering.ts';
import { SingleChoice, singleChoice, type SingleChoiceView } from './single-choice.ts';

/** The content of a question's YAML file. */
export const Definition = z.discriminatedUnion('type', [
  SingleChoice,
  MultipleChoice,
  FillIn,
  Ordering,
  Matching,
  OpenQuestion,
]);
export type Definition = z.infer<typeof Definition>;

export type View =
  | SingleChoiceView
  | MultipleChoiceView
  | FillInView
  | OrderingView
  | MatchingView
  | OpenQuestionView;

export type Instance = InstanceOf<Definition, View>;
export type Shown = ShownOf<View>;

/** Most questions have no script, and so are the same for every student of a language. */
const unscripted = new WeakMap<Definition, { language: string; instance: Instance }>();

/** `language` is the student's, and decides how typed numbers are read. */
export function instantiate(
  definition: Definition,
  variables: Variables,
  language = 'en',
): Instance {
  if (Object.keys(variables).length > 0) return instanceOf(definition, variables, language);
  const known = unscripted.get(definition);
  const instance =
    known?.language === language ? known.instance : instanceOf(definition, variables, language);
  unscripted.set(definition, { language, instance });
  return instance;
}

function instanceOf(definition: Definition, variables: Variables, language: string): Instance {
  switch (definition.type) {
    case 'SingleChoice':
      return singleChoice(definition, variables);
    case 'MultipleChoice':
      return multipleChoice(definition, variables);
    case 'FillIn':
      return fillIn(definition, variables, language);
    case 'Ordering':
      return ordering(definition, variables);
    case 'Matching':
      return matching(definition, variables);
    case 'OpenQuestion':
      return openQuestion(definition, variables);
  }
}
