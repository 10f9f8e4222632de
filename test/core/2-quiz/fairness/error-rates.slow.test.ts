import { expect, test } from 'vitest';
import { type Drawn, simulate } from '../../../support/simulated-class.ts';

async function shareOf(classes: number, holds: (seed: number) => Promise<boolean>) {
  let count = 0;
  for (let run = 0; run < classes; run++) if (await holds(7919 * run + 13)) count++;
  return count / classes;
}

test.for([
  [40, 1000],
  [150, 600],
  [600, 300],
])(
  'at most one in twenty fair exams of %i students gets a finding',
  { timeout: 600_000 },
  async ([students, classes]) => {
    const alarms = await shareOf(
      classes,
      async (seed) => (await simulate({ students, seed })).findings.length > 0,
    );
    expect(alarms).toBeLessThanOrEqual(0.05);
  },
);

test.for<[string, (drawn: Drawn) => boolean]>([
  ['a = 4', ({ file, a }) => file === 'few' && a === 4],
  ['mirror', ({ file }) => file === 'mirror'],
])(
  'among 300 students, a planted hard %s is found nine times in ten',
  { timeout: 600_000 },
  async ([label, isHard]) => {
    const found = await shareOf(100, async (seed) => {
      const { findings } = await simulate({
        students: 300,
        seed,
        extra: (drawn) => (isHard(drawn) ? 2 : 0),
      });
      return findings.some((finding) => finding.label === label);
    });
    expect(found).toBeGreaterThanOrEqual(0.9);
  },
);
