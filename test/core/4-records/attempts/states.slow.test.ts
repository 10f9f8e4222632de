import fc from 'fast-check';
import { expect, test } from 'vitest';
import { useGradeline } from '../../../support/gradeline.ts';

const gradeline = useGradeline();

/** For each settled state, the steps that it allows and where they lead. Any other gets 409. */
const MODEL = {
  ready: { launch: 'ready', begin: 'running', cancel: 'cancelled' },
  cancelled: { launch: 'ready', cancel: 'cancelled' },
  running: { launch: 'running', begin: 'running', save: 'running', submit: 'graded' },
  graded: { submit: 'graded' },
};

test('any run of steps follows the model, with one revision for each result', async () => {
  const exam = await gradeline.exam();
  const steps = fc.array(fc.constantFrom('launch', 'begin', 'save', 'submit', 'cancel'), {
    minLength: 4,
  });

  await fc.assert(
    fc.asyncProperty(steps, async (chosen) => {
      const student = await exam.launch();
      let state = (await student.settled()).state;
      let revision = 0;
      for (const step of chosen) {
        const act = { launch: () => exam.post(student.launch), save: () => student.save({}) }[step];
        const { status } = await (act ? act() : student.call('POST', `/${step}`));
        const next = MODEL[state][step];
        expect(next ? status < 300 : status === 409, `${step} when ${state}`).toBe(true);

        if (next !== state && (next === 'cancelled' || next === 'graded')) revision += 1;
        state = next ?? state;
        expect((await student.settled()).state).toBe(state);
      }
      expect((await gradeline.get(`/attempts/${student.id}`)).revision).toBe(revision);
    }),
    { numRuns: 25 },
  );
});
