import { expect, test, vi } from "vitest";
import { MusterError } from "../../src/base/errors";
import { PlanError } from "../../src/plans/plan";

test("an error from another bundle's copy of the class is recognised", async () => {
  vi.resetModules();
  const other = await import("../../src/base/errors");

  expect(other.MusterError).not.toBe(MusterError);
  expect(new other.MusterError("UsageError", "No") instanceof MusterError).toBe(true);
  expect(new Error("No") instanceof MusterError).toBe(false);
  expect(new MusterError("UsageError", "No") instanceof PlanError).toBe(false);
  expect(new PlanError(1, "No") instanceof PlanError).toBe(true);
});
