export const MAX_LENGTH = 1000;
export const MAX_DEPTH = 40;

export type ExpressionFault =
  | 'empty'
  /** Over MAX_LENGTH characters, or over MAX_DEPTH levels of brackets, powers and functions. */
  | 'too_long'
  /** A character that has no meaning in an expression, as `=` or `$`. */
  | 'unknown_character'
  /** A bracket or a bar without its partner. */
  | 'unmatched_bracket'
  /** Nothing follows an operator or a function, as in `2+` or `sin()`. */
  | 'incomplete'
  /** A known thing in a wrong place, as in `*2`, `1.2.3` or `1 1/2`. */
  | 'misplaced';

/** Ends the reading at the first fault. It never leaves `readExpression`. */
export class Unreadable extends Error {
  readonly fault: ExpressionFault;
  readonly near: string | undefined;

  constructor(fault: ExpressionFault, near?: string) {
    super(fault);
    this.fault = fault;
    this.near = near;
  }
}
