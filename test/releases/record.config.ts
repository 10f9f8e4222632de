import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/releases/record.ts'],
    globalSetup: 'test/support/global-setup.ts',
    testTimeout: 300_000,
  },
});
