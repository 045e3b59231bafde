import { defineConfig } from 'vitest/config';

/** Each has an npm script. `core` is all the rest, and takes a few minutes. */
const SLOW = {
  integration: [
    'test/{agents,code,mcp,runner,server}/*.test.ts',
    'test/governance/{gate,hook-installation,setup,sync,vaults}.test.ts',
    'test/{cli/package,memory/claims,vault/freshness,wiki/embeddings}.test.ts',
  ],
  browser: ['test/browser/*.test.ts'],
  stress: ['test/stress/*.test.ts'],
};

const project = (name, include, exclude = []) => ({
  extends: true,
  test: { name, include, exclude, ...(name === 'stress' && { testTimeout: 600_000 }) },
});

export default defineConfig({
  test: {
    projects: [
      project('core', ['test/**/*.test.ts'], Object.values(SLOW).flat()),
      ...Object.entries(SLOW).map(([name, include]) => project(name, include)),
    ],
    setupFiles: ['test/support/environment.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    isolate: false,
    reporters: ['dot'],
    chaiConfig: { truncateThreshold: 1500 },
  },
});
