import { z } from 'zod';
import { commonFields, mapping } from '../format/fields.ts';
import { InvalidAnswer } from '../questions/contract.ts';
import type { QuestionType } from '../questions/question-type.ts';
import { substitute } from '../scripts/variables.ts';

const Text = mapping({ type: z.literal('Text'), ...commonFields });
type Text = z.infer<typeof Text>;

export interface TextView {
  type: 'Text';
  text: string;
}

function refuse(): never {
  throw new InvalidAnswer('cannot be given, since that is a passage');
}

/** A passage to read. */
export const passage = {
  schema: Text,
  markedBy: 'nobody',
  instantiate(written, variables) {
    const view: TextView = { type: 'Text', text: substitute(written.text, variables) };
    return {
      definition: { ...written, ...view },
      findings: [],
      arrange: () => [],
      show: () => ({ view, key: null, read: refuse, judge: refuse }),
    };
  },
  rekey: () => 'other_problem',
  spellOut: (_, answer) => answer,
  sampleAnswer: () => null,
  ask: () => Promise.resolve(undefined),
} satisfies QuestionType<Text, TextView>;
