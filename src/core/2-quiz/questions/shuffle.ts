import { createHash } from 'node:crypto';

/** Returns the items in a random order. */
export type Shuffle = <Item>(items: readonly Item[]) => Item[];

/** A shuffle whose orders all follow from `key`, and cannot be foretold without it. */
export function seededShuffle(key: string): Shuffle {
  let block = Buffer.alloc(0);
  let blocks = 0;
  let offset = 0;

  function below(bound: number): number {
    if (offset === block.length) {
      block = createHash('sha512').update(`${blocks++}:${key}`).digest();
      offset = 0;
    }
    const word = block.readUInt32BE(offset);
    offset += 4;
    return Math.floor((word / 2 ** 32) * bound);
  }

  return <Item>(items: readonly Item[]) => {
    const shuffled: Item[] = [];
    for (const item of items) shuffled.splice(below(shuffled.length + 1), 0, item);
    return shuffled;
  };
}
