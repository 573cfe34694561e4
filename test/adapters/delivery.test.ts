import fc from "fast-check";
import { expect, test } from "vitest";
import { copilot } from "../../src/adapters/copilot";
import { pi } from "../../src/adapters/pi";
import { reading } from "../../src/adapters/screen";
import { decideStatus } from "../../src/agents/status";
import { pastesOf } from "../../src/messages/pastes";
import { holdsText } from "../../src/messages/recognise";

const long = "A line of a brief.\n".repeat(2500);

test("pastes add up to the text, fit the limit, and do not end in a newline", () => {
  const line = fc.string({ unit: fc.constantFrom("a", "\t", "世", "🙂"), minLength: 1 });
  fc.assert(
    fc.property(fc.array(line), fc.constantFrom("\n", "\n\n"), (lines, gap) => {
      const text = lines.join(gap);
      const pastes = pastesOf({ ...copilot, maxPasteBytes: 16 }, text);

      expect(pastes.join("")).toBe(copilot.prepare(text));
      for (const paste of pastes) {
        expect(Buffer.byteLength(paste.replaceAll("\t", "    "))).toBeLessThanOrEqual(16);
        expect(paste).toMatch(/[^\n\p{Surrogate}]$/u);
      }
    }),
  );
});

test("a CLI with no limit gets one paste", () => {
  expect(pastesOf(pi, long)).toEqual([pi.prepare(long)]);
});

test("a text is not in the box until all its pastes are", () => {
  const holds = (pastes) =>
    holdsText({ agent: { adapter: "copilot" }, reading: { draft: "[Paste #1 - 1052 lines]".repeat(pastes) } }, long);

  expect([1, 2, 3].map(holds)).toEqual([false, false, true]);
});

test("a CLI that computes behind a still screen is busy, in a turn that it has not ended", () => {
  const statusOf = (state, stillMs, isComputing) =>
    decideStatus({
      ...{ kind: "known CLI", hasBeenReady: true, reading: reading("idle", "the input box") },
      ...{ hook: { state, ageMs: stillMs }, stillMs, isComputing: () => isComputing },
    }).status;

  expect(statusOf("prompt", 3000, true)).toBe("busy");
  expect(statusOf("prompt", 3000, false)).toBe("needs_input");
  expect(statusOf("idle", 3000, true)).toBe("needs_input");
  expect(statusOf("prompt", 60_000, true)).toBe("needs_input");
});

test("a CLI that computes behind its first input box is still starting", () => {
  const statusOf = (stillMs, isComputing) =>
    decideStatus({
      ...{ kind: "known CLI", hasBeenReady: false, reading: reading("idle", "the input box") },
      ...{ stillMs, isComputing: () => isComputing },
    }).status;

  expect(statusOf(3000, true)).toBe("spawning");
  expect(statusOf(3000, false)).toBe("needs_input");
  expect(statusOf(60_000, true)).toBe("needs_input");
});
