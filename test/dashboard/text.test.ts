import fc from "fast-check";
import stringWidth from "string-width";
import { expect, test } from "vitest";
import { fitLine, wrap } from "../../src/dashboard/text";

const text = fc.string({
  unit: fc.constantFrom("a", " ", "設", "é", "🚀", "\x1b", "\x9b", "\x07", "\t", "\r", "\u202e"),
});

test("a line fills its width exactly, and holds no control character", () => {
  fc.assert(
    fc.property(text, text, fc.integer({ min: 1, max: 20 }), (words, tail, width) => {
      const line = fitLine([words], width, [tail]);

      expect(stringWidth(line)).toBe(width);
      expect(line).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
    }),
  );
});

test("wrapping loses nothing, and breaks between words where it can", () => {
  expect(wrap("rm -rf ./設計設計設計 now", 8)).toEqual(["rm -rf ", "./設計設", "計設計 ", "now"]);
});
