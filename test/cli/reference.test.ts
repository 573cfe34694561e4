import { expect, test } from "vitest";
import { VERBS } from "../../src/cli/catalog";

const text = (words) => words.replace(/[<*_[]/g, "\\$&");

async function describe(name) {
  const { usage, summary, example, options = {}, isInternal } = (await VERBS[name]()).default;
  const flags = Object.values(options)
    .filter(({ isHidden }) => !isHidden)
    .map(({ flags, description }) => `- \`${flags}\`: ${text(description)}`);
  const heading = `## \`${["mu", name, ...usage.split(" ").slice(1)].join(" ")}\``;
  return isInternal ? [] : [heading, `${text(summary)}. For example: \`${example}\``, flags.join("\n")].filter(Boolean);
}

test("docs/reference.md is what the verb table says", async () => {
  const page = [
    "# Reference",
    "Every verb also takes `--json`, `-w <workstream>` and `--help`, and follows [the common rules](commands.md).\n" +
      "This page is made from the verb table by `npm test -- reference -u`.",
    ...(await Promise.all(Object.keys(VERBS).map(describe))).flat(),
  ];

  await expect(`${page.join("\n\n")}\n`).toMatchFileSnapshot("../../docs/reference.md");
});
