import type { z } from 'zod';
import type { Variables } from '../scripts/variables.ts';
import type { Answer, InstanceOf } from './contract.ts';
import type { Grouping } from './grouping.ts';
import type { Option } from './options.ts';
import type { Rejudge, SkipReason } from './rekeying.ts';

/** All that the core knows of one type of question. `types/index.ts` lists them. */
export interface QuestionType<Definition, View> {
  /** Of its YAML file. */
  schema: z.ZodType<Definition>;
  /** With `nobody` it is a passage, which has no answer, score or number. */
  markedBy: 'key' | 'teacher' | 'nobody';
  /** `language` is the student's, and decides how typed numbers are read. */
  instantiate(
    definition: Definition,
    variables: Variables,
    language: string,
  ): InstanceOf<Definition, View>;
  /** Lays a corrected question over the one that was seen. Their type and text are the same. */
  rekey(seen: Definition, corrected: InstanceOf<Definition, View>): Rejudge | SkipReason;
  /** The share, below 0, that its own weights can take away. A penalty comes from the quiz. */
  lowestShare?(definition: Definition): number;
  /** For statistics, if an answer names choices by their places in the layout's first list. */
  choicesOf?(definition: Definition): { text: string; correct: boolean | string }[];
  /** If it has blanks, whose answers can be grouped. */
  grouping?: Grouping<Definition>;
  /** What a student answers who does not know the key. */
  sampleAnswer(view: View): Answer | null;
  /** The answer with its options' texts in place of their ids. */
  spellOut(view: View, answer: Answer): Answer;
  /** Asks it in a dialogue, starting from the earlier answer. Undefined is no answer. */
  ask(view: View, asker: Asker, earlier: Answer | undefined): Promise<Answer | undefined>;
}

/** Puts questions to a person, as a terminal does. */
export interface Asker {
  note(text: string): void;
  showBlanks(parts: ({ text: string } | { blank: string })[]): void;
  /** The chosen id, or the empty string for none. */
  chooseOne(
    prompt: string,
    options: Option[],
    earlier?: string,
    maySkip?: boolean,
  ): Promise<string>;
  chooseMany(options: Option[], earlier?: string[]): Promise<string[] | undefined>;
  type(prompt: string, earlier?: string, maxlength?: number): Promise<string>;
}
