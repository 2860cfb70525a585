import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['tests/**/*.test.ts'],
    globalSetup: 'tests/support/build.ts',
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Nothing listens on port 9, so a test that forgets to name its stream stays on this machine.
    env: { WIKIFLOW_STREAM_URL: 'http://127.0.0.1:9/', NO_PROXY: '127.0.0.1,localhost' },
  },
});
