import { z } from 'zod';

/** Of fair exams, at most this share gets any finding. */
export const FALSE_ALARMS = 0.05;

/** In a large class, a gap below this share of a question's points is real but not worth a finding. */
export const SMALLEST_GAP = 0.05;

export const FEWEST_STUDENTS = 30;

/** `mean`, `gap` and `margin` are shares of the question's points. */
const ComparedGroup = z.object({
  label: z.string(),
  students: z.int(),
  mean: z.number(),
  /** How much less they earned than others who did as well on the rest. */
  gap: z.number(),
  /** The largest gap that chance explains, with all the exam's comparisons allowed for. */
  margin: z.number(),
  isHarder: z.boolean(),
});
export type ComparedGroup = z.infer<typeof ComparedGroup>;

const Finding = ComparedGroup.extend({
  file: z.string(),
  aliases: z.array(z.string()),
  /** The gap in points. */
  points: z.number(),
  /** Multiplied by the number of comparisons. */
  pValue: z.number(),
  /** Later attempts included. */
  attemptIds: z.array(z.int()),
});
export type Finding = z.infer<typeof Finding>;

const ItemReport = z.object({
  kind: z.enum(['question', 'pool']),
  title: z.string(),
  files: z.array(z.string()),
  versions: z.array(z.int()),
  verdict: z.enum(['harder', 'no_difference', 'too_few_students', 'same_for_all']),
  students: z.int(),
  leftOut: z.object({ unmarked: z.int(), fullCredit: z.int(), notChosen: z.int() }),
  comparisons: z.int(),
  /** Those that are worth plotting. */
  groups: z.array(ComparedGroup),
  findings: z.array(Finding),
});
export type ItemReport = z.infer<typeof ItemReport>;

export const FairnessReport = z.object({
  students: z.int(),
  comparisons: z.int(),
  items: z.array(ItemReport),
});
export type FairnessReport = z.infer<typeof FairnessReport>;
