import { readFileSync, statfsSync } from "node:fs";
import { defineConfig } from "vitest/config";

// Most looks are a call of mu or tmux, which takes the processor from what is waited for.
const expect = { poll: { timeout: 60_000, interval: 200 } };

const LONG = [
  // Soak tests, seeded trials, and sweeps that kill mu at every step.
  ...["life/model", "history/undo-property", "landing/batch-trials", "workspaces/rescue"],
  ...["crew/run-killed", "life/destroy-under-run", "review/silence"],
  // The package, the demo, the commands in the docs and the skill, chaos, load and fuzzing.
  ...["e2e/*", "connect/skill"],
  // Unusual repositories and histories.
  ...["layouts/*", "work/history", "work/inner-repositories", "workspaces/set-aside", "workspaces/jj-*"],
  ...["life/one-workspace", "life/going-on", "life/switched-branch"],
  // They need other programs: npm, a browser, bubblewrap, Gitea, gh and sshd.
  ...["crew/run-setup", "reports/page", "sandbox/*", "pulls/gitea", "pulls/github", "hosts/*"],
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
  testTimeout: 180_000,
  hookTimeout: 60_000,
  expect,
};

export default defineConfig({
  test: {
    // Tests spend most of their time waiting on other processes.
    maxWorkers: 7,
    projects: [
      {
        test: {
          name: "main",
          include: ["test/**/*.test.ts"],
          exclude: ["test/live/**", ...LONG],
          env: { MU_TEST_FOLDER: process.env.MU_TEST_FOLDER ?? folderInMemory() ?? "/tmp" },
          globalSetup: process.env.MU_TEST_JJ || process.env.MU_TEST_FULL ? "test/support/install-jj.mjs" : [],
          ...onRealPrograms,
        },
      },
      {
        test: {
          name: "long",
          include: LONG,
          env: { MU_TEST_JJ: "1" },
          ...onRealPrograms,
          globalSetup: [
            ...["jj", "git-tools", "bubblewrap", "openssh"].map((name) => `test/support/install-${name}.mjs`),
            "test/pulls/support/programs.ts",
          ],
          testTimeout: 600_000,
        },
      },
      {
        test: {
          name: "live",
          globalSetup: ["bubblewrap", "openssh"].map((name) => `test/support/install-${name}.mjs`),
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
