import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const isSlow = ({ moduleId }: TestSpecification) => /\.(browser|slow)\.test\.ts$/.test(moduleId);

/** Short files come last, where they fill the gaps that the long ones leave. */
class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    return (await super.sort(files)).sort((a, b) => Number(isSlow(b)) - Number(isSlow(a)));
  }
}

export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === 'install' ? 'test/install/*.check.ts' : 'test/**/*.test.ts'],
    exclude: mode === 'quick' ? ['**/*.{browser,slow}.test.ts'] : [],
    globalSetup: 'test/support/global-setup.ts',
    setupFiles: 'test/support/each-file.ts',
    // A worker loads the server once for all its files. So a module of test/support runs only
    // once too, and must not call a hook such as afterAll as it loads.
    isolate: false,
    // Slow tests mostly wait, so more of them run than there are cores.
    maxWorkers: Math.min(availableParallelism() + (mode === 'quick' ? 1 : 3), 8),
    sequence: { sequencer: SlowFirst },
    // Generous, since no test measures speed. They only end a test that hangs.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
