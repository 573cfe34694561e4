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

test("no verb that is marked for workers takes a shell line or a plan's files", async () => {
  const marked = [];
  for (const [name, load] of Object.entries(VERBS)) {
    const { forWorkers, options = {}, usage } = (await load()).default;
    if (!forWorkers) continue;
    marked.push(name);
    expect(usage).not.toMatch(/[<[](files|plan)\b/);
    for (const key of forWorkers) expect(options[key] && !options[key].isShell, `${name} ${key}`).toBe(true);
  }

  // Each is a door in the sandbox, so one more takes a change here and in docs/sandbox.md.
  expect(marked.join(", ")).toBe(
    "task list, task next, task show, task owned-by, task tree, task note, task notes, task claim, task release, task close, task fail, task plan, task approve, task revise, task wait, me, me tasks, me next, agent send, agent list, hook, workspace path, diff, conflicts, inbox, ask, reply, memory add, memory list, state, mcp",
  );
});
