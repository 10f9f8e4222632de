import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === 'install' ? 'test/install/*.check.ts' : 'test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    setupFiles: 'test/support/seed.ts',
    // Generous, since no test measures speed. They only end a test that hangs.
    testTimeout: 90_000,
    hookTimeout: 90_000,
    maxWorkers: 3,
  },
}));
