export type RefusalKind =
  | 'invalid'
  | 'unauthenticated'
  | 'forbidden'
  | 'not_found'
  | 'conflict'
  | 'too_large'
  | 'unsupported'
  | 'throttled'
  | 'unavailable';

/** What a page needs, to say a refusal in its reader's language and time zone. */
export interface Particulars {
  moment?: Date;
  language?: string | null;
}

/** A request that is turned down. Its code is public, and its message is shown to the caller. */
export class Refusal extends Error {
  constructor(
    readonly kind: RefusalKind,
    readonly code: string,
    message: string,
    readonly particulars: Particulars = {},
  ) {
    super(message);
  }
}

const refusing =
  (kind: RefusalKind) =>
  (code: string, message: string, particulars?: Particulars): Refusal =>
    new Refusal(kind, code, message, particulars);

export const invalid = refusing('invalid');
export const forbidden = refusing('forbidden');
export const conflict = refusing('conflict');

export function notFound(what: string): Refusal {
  return new Refusal('not_found', 'not_found', `There is no such ${what}.`);
}

export function found<Row>(what: string, row: Row | undefined): Row {
  if (row === undefined) throw notFound(what);
  return row;
}

/** A fault of a command's settings, input or machine, which its user can mend from one line. */
export class SetupError extends Error {}

export function messageOf(error: unknown): string {
  // A refused connection to a name with several addresses has no message of its own.
  if (error instanceof AggregateError && error.message === '') return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

/** The code of a system or database error, such as `ENOENT` or `23505`. */
export function codeOf(error: unknown): string | undefined {
  const hasCode = error instanceof Error && 'code' in error;
  return hasCode && typeof error.code === 'string' ? error.code : undefined;
}
