import fc from 'fast-check';
import { afterAll } from 'vitest';
import { closePython } from './python.ts';

// Property tests repeat exactly. TEST_SEED tries other cases.
fc.configureGlobal({ seed: Number(process.env.TEST_SEED ?? 20_261_220), numRuns: 200 });

afterAll(closePython);
