import { z } from 'zod';

const Key = z.object({
  /** As a review shows it. */
  answer: z.string(),
  /** `plain` is a text that is also met by the number that it spells. */
  compare: z.enum(['option', 'text', 'plain', 'number', 'pattern', 'expression']),
  weight: z.number().optional(),
  hint: z.string().optional(),
  tolerance: z.string().optional(),
  /** What Python wrote, if the key is one variable that is shown otherwise. */
  exact: z.string().optional(),
  isFloat: z.boolean().optional(),
});
export type Key = z.infer<typeof Key>;

/** All that marking one blank needs, with a seed's variables filled in. Regrades store it. */
export const Rule = z.object({
  name: z.string(),
  keys: z.array(Key),
  trim: z.boolean(),
  ignorecase: z.boolean(),
  decimalComma: z.boolean(),
  isLiteral: z.boolean().optional(),
  takesFirst: z.boolean().optional(),
  ticks: z.boolean().optional(),
  unit: z.string().optional(),
  units: z.record(z.string(), z.string()).optional(),
  unitPenalty: z.number().optional(),
  isPenaltyOfBlank: z.boolean().optional(),
});
export type Rule = z.infer<typeof Rule>;

/** The options that are ticked in one blank stand on a line each. */
export function ticksOf(answer: string): string[] {
  return answer === '' ? [] : answer.split('\n');
}
