/** Something that a teacher would want to hear before students sit an exam. */
export interface Finding {
  code: string;
  message: string;
  remedy: string;
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
