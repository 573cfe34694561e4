import { defineConfig } from "vitest/config";

const expect = { poll: { timeout: 60_000, interval: 50 } };

export default defineConfig({
  test: {
    // Tests spend most of their time waiting on other processes.
    maxWorkers: 4,
    projects: [
      {
        test: {
          name: "main",
          include: ["test/**/*.test.ts"],
          exclude: ["test/live/**"],
          // Tests share nothing but code, and loading that afresh for each file is wasted time.
          isolate: false,
          globalSetup: ["test/support/install-jj.mjs", "test/support/install-git-tools.mjs"],
          testTimeout: 180_000,
          hookTimeout: 60_000,
          expect,
        },
      },
      {
        test: {
          name: "live",
          include: ["test/live/**/*.test.ts"],
          // Each test runs a CLI that can keep a core busy.
          maxConcurrency: 3,
          testTimeout: 300_000,
          hookTimeout: 60_000,
          expect: { poll: { timeout: 90_000, interval: 100 } },
        },
      },
    ],
  },
});
