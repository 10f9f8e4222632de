// What a type of question offers, if its typed answers can be grouped and a group made a key.
import { z } from 'zod';
import type { Expression } from '../expressions/expression.ts';
import type { Script } from '../scripts/scripts.ts';
import type { Variables } from '../scripts/variables.ts';
import type { Answer } from './contract.ts';

/** Why a group cannot be accepted. */
export const OBSTACLES = {
  is_correct: 'This answer is right already.',
  already_accepted: 'The published version accepts it already. Apply its regrade.',
  other_problem: 'These students were asked something that the published version does not ask.',
  regrade_first:
    'The key or its script has changed since these attempts were graded. Regrade first.',
  random_key: 'The key differs from student to student, so one value cannot be right for all.',
  key_not_variable: 'The key is not one variable, so no other key can be worked out from it.',
  ticks: 'Each tick counts by itself, so a set of ticks cannot be a key.',
  unit: 'Its unit is missing or wrong. Change the units of the blank to accept it.',
  unreadable: 'The blank takes only numbers or expressions, and this cannot be read as one.',
  not_a_key: 'Written as a key, this text would mean something else.',
  too_many_keys: 'The blank has as many keys as it can have.',
} as const;
export type Obstacle = keyof typeof OBSTACLES;
export const Obstacle = z.enum(Object.keys(OBSTACLES) as Obstacle[]);

/** One more key for a blank, as it is written in the question's file. */
export const NewKey = z.object({
  blank: z.string(),
  answer: z.string(),
  tolerance: z.string().optional(),
  /** Its place among the blank's keys. */
  index: z.int(),
  /** It takes the place of the key that stands there. */
  replaces: z.boolean().optional(),
  /** Lines for the end of the question's script. */
  script: z.string().optional(),
});
export type NewKey = z.infer<typeof NewKey>;

/** A question in one version and language. */
export interface Written<Definition> {
  definition: Definition;
  script: Script | null;
}

/** What the attempts of one version, language and history of regrades have in common. */
export interface Cohort<Definition> {
  seen: Written<Definition>;
  /** In the version whose key is in force. */
  keyed: Written<Definition>;
  published: Written<Definition> | undefined;
  /** The students', which decides how numbers are read. */
  language: string;
}

export interface Response {
  answer: Answer | undefined;
  variables: Variables;
  /** Those in force, as regrades store them, the newest last. Null is the attempt's own. */
  keys: (Answer | null)[];
}

/** A group that what was typed in one blank belongs to. */
export interface Placing<Definition> {
  blank: string;
  /** Equal for answers that one key would take. */
  form: string;
  /** Expressions of different forms may still be equal. */
  expression?: Expression;
  /** As it was typed, or its relation to the key in words. */
  label: string;
  relation?: string;
  /** What it earns of the blank. */
  share: number;
  /** It answers a question that the published version no longer asks. */
  isOutdated: boolean;
  /** It has a group of its own, but this group's key would take it too. */
  isGuest?: boolean;
  /** Words mean something in one language, and a number the same in all. */
  isWording?: boolean;
  /** Its key takes answers of the group that another member's would not. */
  isWidest?: boolean;
  /** The key that accepts it in one translation of the published version. */
  keyFor(target: Written<Definition>): NewKey | Obstacle;
}

export interface Grouping<Definition> {
  /** An empty blank is placed nowhere. */
  sorterFor(cohort: Cohort<Definition>): (response: Response) => Placing<Definition>[];
  /** Changes the plain data of the question's file. */
  addKey(data: Record<string, unknown>, key: NewKey): void;
}
