import { expect, test } from "vitest";
import { snippetOf } from "../../src/history/snippet";

test.for([
  ["after the same letters inside a word", `unpaid ${"x ".repeat(200)}paid in full`, ["paid"], /^….{16}paid in full$/],
  ["after text that folding lengthens", `${"한글 ﬁ ".repeat(300)}the Café${" y".repeat(900)}`, ["cafe"], /^….{16}Café/],
  ["after a long run of spaces", `a${" ".repeat(5000)}needle`, ["needle"], /^a needle$/],
  ["in a script with no spaces", `${"修复".repeat(200)}登录`, ["登录"], /^….{16}登录$/],
  ["far from one another", `one${" x".repeat(200)} two${" x".repeat(200)}`, ["two", "one"], /^one.*….*two.*…$/],
])("a snippet holds words that stand %s", ([, text, words, expected]) => {
  expect(snippetOf(text, words)).toMatch(expected);
  expect(snippetOf(text, words).length).toBeLessThan(170);
});
