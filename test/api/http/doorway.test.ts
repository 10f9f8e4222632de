import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Doorway } from '../../../src/api/http/doorway.ts';

const Turn = fc.record({ accepts: fc.boolean(), requests: fc.nat(30) });

test('every request begins, in order, and only one in a turn that has accepted a connection', () =>
  fc.assert(
    fc.asyncProperty(fc.array(Turn, { maxLength: 12 }), async (turns) => {
      const doorway = new Doorway();
      const begun = [];
      let count = 0;
      await setImmediate();
      for (const { accepts, requests } of turns) {
        const before = begun.length;
        if (accepts) doorway.noteConnection();
        for (let left = requests; left > 0; left--) {
          const number = count++;
          doorway.pass(() => begun.push(number));
        }
        await setImmediate();
        if (accepts) expect(begun.length - before).toBeLessThanOrEqual(1);
      }
      for (let turn = 0; turn < count; turn++) await setImmediate();
      expect(begun).toEqual([...Array(count).keys()]);
    }),
  ));
