import { z } from 'zod';

/** A script's global. Every attempt stores it, so a field that would add nothing is left out. */
export const Variable = z.object({
  /** What Python's `str()` writes. */
  text: z.string(),
  /** How it may be compared. */
  kind: z.enum(['boolean', 'exact', 'float', 'other']),
  /** As a person writes it. */
  shown: z.string().optional(),
  latex: z.string().optional(),
  /** What an `other` is, unless it is a string, which may hold Markdown or LaTeX of its own. */
  form: z.enum(['data', 'expression']).optional(),
  /** It cannot be used, and `text` names its type or says what is wrong with its format. */
  fault: z.enum(['type', 'format']).optional(),
});
export type Variable = z.infer<typeof Variable>;

export const SCIENTIFIC = /^([-+]?\d+\.?\d*)e\+?(-?)0*(\d+)$/i;

export function isNumber({ kind }: Variable): boolean {
  return kind === 'exact' || kind === 'float';
}

export function isString({ kind, form }: Variable): boolean {
  return kind === 'other' && !form;
}

export function shownOf({ shown, text }: Variable): string {
  return shown ?? text;
}
