import { readFileSync, statfsSync } from "node:fs";
import { defineConfig } from "vitest/config";

const expect = { poll: { timeout: 60_000, interval: 50 } };

const LONG = [
  // Soak tests, seeded trials, and sweeps that kill mu at every step.
  ...["e2e/chaos", "e2e/load", "life/model", "history/undo-property", "landing/batch-trials", "crew/run-killed"],
  // The package, the commands in the docs and the skill, and one task's life in each layout of a repository.
  ...["e2e/package", "e2e/docs", "connect/skill", "layouts/life", "review/silence"],
  // Unusual repositories and histories, the demo, and fuzzing.
  ...["layouts/repositories", "work/history", "life/one-workspace", "life/going-on", "life/switched-branch"],
  ...["workspaces/set-aside", "workspaces/jj-*", "e2e/demo", "e2e/bad-input"],
  // They need a browser, or bubblewrap and files on a disk.
  ...["reports/page", "sandbox/*"],
  // They fetch Gitea and gh.
  ...["pulls/gitea", "pulls/github"],
].map((name) => `test/${name}.test.ts`);

/** Files in memory make git and SQLite a sixth quicker. A container's folder for them may be small, or run no programs. */
function folderInMemory(): string | undefined {
  if (process.platform !== "linux") return undefined;
  const mount = readFileSync("/proc/mounts", "utf8")
    .match(/^\S+ \/dev\/shm tmpfs rw.*/gm)
    ?.at(-1);
  if (!mount || mount.includes("noexec")) return undefined;
  const { bavail, bsize } = statfsSync("/dev/shm");
  return bavail * bsize > 2 ** 30 ? "/dev/shm" : undefined;
}

const onRealPrograms = {
  // Tests share nothing but code, and loading that afresh for each file is wasted time.
  isolate: false,
  // A small heap makes each fork cheap.
  execArgv: ["--max-semi-space-size=2", "--single-threaded-gc"],
  globalSetup: [
    "test/support/install-jj.mjs",
    "test/support/install-git-tools.mjs",
    "test/support/install-bubblewrap.mjs",
  ],
  testTimeout: 180_000,
  hookTimeout: 60_000,
  expect,
};

export default defineConfig({
  test: {
    // Tests spend most of their time waiting on other processes.
    maxWorkers: 6,
    projects: [
      {
        test: {
          name: "main",
          include: ["test/**/*.test.ts"],
          exclude: ["test/live/**", ...LONG],
          env: { MU_TEST_FOLDER: process.env.MU_TEST_FOLDER ?? folderInMemory() ?? "/tmp" },
          ...onRealPrograms,
        },
      },
      {
        test: {
          name: "long",
          include: LONG,
          env: { MU_TEST_JJ: "1" },
          ...onRealPrograms,
          globalSetup: [...onRealPrograms.globalSetup, "test/pulls/support/programs.ts"],
          testTimeout: 600_000,
        },
      },
      {
        test: {
          name: "live",
          globalSetup: "test/support/install-bubblewrap.mjs",
          include: ["test/live/**/*.test.ts"],
          env: { MU_TEST_REAL_PROCESSES: "1" },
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
