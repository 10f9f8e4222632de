import { z } from 'zod';
import type { InstanceOf, ShownOf } from '../questions/contract.ts';
import type { QuestionType } from '../questions/question-type.ts';
import { substitute, type Variables } from '../scripts/variables.ts';
import { fillIn } from './fill-in.ts';
import { matching } from './matching.ts';
import { multipleChoice } from './multiple-choice.ts';
import { openQuestion } from './open-question.ts';
import { ordering } from './ordering.ts';
import { singleChoice } from './single-choice.ts';
import { passage } from './text.ts';

const TYPES = [
  singleChoice,
  multipleChoice,
  fillIn,
  ordering,
  matching,
  openQuestion,
  passage,
] as const;
type Listed = (typeof TYPES)[number];

/** The content of a question's YAML file. */
export const Definition = z.discriminatedUnion(
  'type',
  TYPES.map(({ schema }) => schema) as [Listed['schema']],
);
export type Definition = z.infer<typeof Definition>;

export type View = ReturnType<ReturnType<Listed['instantiate']>['show']>['view'];
export type Instance = InstanceOf<Definition, View>;
export type Shown = ShownOf<View>;

const BY_NAME = new Map<string, QuestionType<Definition, View>>(
  TYPES.map((type) => [type.schema.shape.type.value, type]),
);

export function typeOf({ type }: Definition | View): QuestionType<Definition, View> {
  const known = BY_NAME.get(type);
  if (!known) throw new RangeError(`There is no question type ${type}.`);
  return known;
}

/** False for a passage, which counts nowhere. */
export function asks(question: Definition | View): boolean {
  return typeOf(question).markedBy !== 'nobody';
}

/** Most questions have no script, and so are the same for every student of a language. */
const unscripted = new WeakMap<Definition, { language: string; instance: Instance }>();

export function instantiate(
  definition: Definition,
  variables: Variables,
  language = 'en',
): Instance {
  function make(): Instance {
    const instance = typeOf(definition).instantiate(definition, variables, language);
    if (definition.feedback === undefined) return instance;
    return {
      ...instance,
      definition: { ...instance.definition, feedback: substitute(definition.feedback, variables) },
    };
  }
  if (Object.keys(variables).length > 0) return make();
  const known = unscripted.get(definition);
  const instance = known?.language === language ? known.instance : make();
  unscripted.set(definition, { language, instance });
  return instance;
}
