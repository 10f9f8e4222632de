import { closest, distance } from 'fastest-levenshtein';
import { z } from 'zod';

/** Something that an author must (error) or should (warning) mend. */
export const Problem = z.object({
  severity: z.enum(['error', 'warning']),
  code: z.string(),
  file: z.string(),
  line: z.int(),
  column: z.int(),
  message: z.string(),
  remedy: z.string(),
  /** A seed whose variant shows the problem. */
  seed: z.int().optional(),
});
export type Problem = z.infer<typeof Problem>;

/** The keys that lead to a value in a YAML file. */
export type Path = readonly PropertyKey[];

export type Complaint = Pick<Problem, 'code' | 'message' | 'remedy'>;

/** A problem that knows its place in a question, but not yet its file and line. */
export interface Finding extends Complaint {
  severity: Problem['severity'];
  path: Path;
}

export function error(path: Path, complaint: Complaint): Finding {
  return { severity: 'error', path, ...complaint };
}

export function warning(path: Path, complaint: Complaint): Finding {
  return { severity: 'warning', path, ...complaint };
}

/** An error about a whole file, or about one line of a file that is not YAML. */
export function fileError(file: string, complaint: Complaint, line = 1): Problem {
  return { severity: 'error', file, line, column: 1, ...complaint };
}

export function isError({ severity }: Pick<Problem, 'severity'>): boolean {
  return severity === 'error';
}

/** Names the known word that `word` is a near miss of, or else gives the plain remedy. */
export function suggest(word: string, known: readonly string[], remedy: string): string {
  if (known.length === 0 || word.length > 100) return remedy;
  const nearest = closest(word.toLowerCase(), known);
  const isNear =
    distance(word.toLowerCase(), nearest.toLowerCase()) <= Math.min(2, word.length / 2);
  return isNear ? `Did you mean "${nearest}"?` : remedy;
}

/** Quotes an author's text in a message, on one short line. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60).toWellFormed()}…` : text);
}
