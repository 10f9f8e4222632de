import { createHash } from 'node:crypto';

/** From 0 to 1, and the same for the same labels, in whatever order a run asks. */
export function chanceOf(...labels: (string | number)[]): number {
  return createHash('sha256').update(labels.join(' ')).digest().readUInt32BE() / 2 ** 32;
}
