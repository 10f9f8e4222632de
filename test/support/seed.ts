import fc from 'fast-check';

// Property tests repeat exactly. TEST_SEED tries other cases.
fc.configureGlobal({ seed: Number(process.env.TEST_SEED ?? 20_261_220), numRuns: 200 });
