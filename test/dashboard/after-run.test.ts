import { expect } from "vitest";
import { test } from "../support/crew";
import { openDashboard } from "./support";

test("at 80x24 it says how the run ended, and a task can be clicked, read and retried", async ({ crew }) => {
  await crew.mu("task add pay --title 'Take payments by card'");
  await crew.mu("task add ship --title 'Ship the orders' -b pay");
  await crew.spawn("w");
  await crew.mu("task claim pay --for w");
  await crew.mu(["agent", "send", "w", "seq 1001 1060"]);
  await expect.poll(() => crew.screen("w")).toContain("1059");
  await crew.mu("task fail pay 'No such API'");
  await crew.mu("agent close w");
  await crew.run("run --command sh");
  const dashboard = await openDashboard(crew, { size: ["80", "24"] });

  await dashboard.shows(/The last run stopped, as the rest needs a person[\s\S]*▸✗ pay: .*No such API +o retry/);
  await dashboard.shows(/◌ ship {2}Ship the orders +blocked\n.*pay {2}Take payments by card +needs you/);
  await dashboard.point(0, /◌ ship/);
  await dashboard.shows(/▸◌ ship/);
  await dashboard.point(65, /◌ ship/);
  await dashboard.shows(/▸└─◆ pay/);

  await dashboard.press("t");
  await dashboard.shows(/Attempt 1, by w[\s\S]*seq 1001 1060[\s\S]*1002/);
  await dashboard.point(65, /Attempt 1/);
  await dashboard.shows(/pay transcript ─+ ↑3 /);
  await dashboard.press("Escape");
  await dashboard.shows(/▸└─◆ pay/);

  await dashboard.press("o");
  await dashboard.shows(/Try pay again\?/);
  await dashboard.press("Enter");
  await dashboard.shows(/▸└─○ pay .* ready/);
  expect(await crew.task("pay")).toMatchObject({ status: "OPEN", needsPerson: null });
});
