import { expect, test } from "vitest";
import { emptySeats, parseCrew } from "../../src/run/crew-plan";
import { filesOverlap } from "../../src/tasks/files";
import { chainEfforts, inStartingOrder } from "../../src/tasks/schedule";

test("the task with the longest chain behind it starts first, and ROI breaks a tie", () => {
  const tasks = [
    [1, 100, 1],
    [2, 10, 1],
    [3, 50, 2],
    [4, 90, 1],
    [5, 1, 3],
  ].map(([id, impact, effortDays]) => ({ id, impact, effortDays }));
  const chains = chainEfforts(tasks, [{ taskId: 3, blockerId: 2 }]);

  expect(
    inStartingOrder(
      tasks.filter(({ id }) => id !== 3),
      chains,
    ).map(({ id }) => id),
  ).toEqual([2, 5, 1, 4]);
});

test.for([
  ["src/a.ts", "src/a.ts", true],
  ["src/a.ts", "src/b.ts", false],
  ["src/**", "./src/deep/a.ts", true],
  ["src", "src/*.ts", true],
  ["src/auth/", "src/**/*.ts", true],
  ["src/auth/**", "src/author/**", false],
  ["src/*.ts", "src/*.css", false],
  ["src/*.ts", "src/deep/*.ts", false],
  ["**/*.ts", "src/{a,b}/*", true],
  ["**/*.ts", "README.md", false],
])("%s and %s overlap: %s", ([a, b, expected]) => {
  expect([filesOverlap([a], [b]), filesOverlap([b], [a])]).toEqual([expected, expected]);
});

test("a crew is filled one of each kind at a time, and any agent that is there takes a seat", () => {
  const keys = (present) => emptySeats(parseCrew("claude:2,codex", 3), present).map(({ key }) => key);

  expect([keys([]), keys(["claude"]), keys(["pi", "codex"])]).toEqual([
    ["claude", "codex", "claude"],
    ["codex", "claude"],
    ["claude"],
  ]);
  expect(() => parseCrew("claude:0", 3)).toThrow("claude:0");
});
