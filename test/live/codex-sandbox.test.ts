import { tmpdir } from "node:os";
import { expect } from "vitest";
import { IS_SANDBOXED, SELECTED_CLIS, test } from "./support/live";

test.runIf(SELECTED_CLIS.includes("codex") && !IS_SANDBOXED)(
  "a sandboxed worker notes, commits and closes, and takes nobody for dead",
  async ({ live }) => {
    expect(live.root.startsWith(tmpdir())).toBe(false);
    live.prepare("codex");
    await live.spawn("other");
    const { workspace } = await live.spawn("w", "--cli", "codex", "--workspace");
    for (const title of ["Build", "Review"]) await live.mu(["task", "add", "--title", title]);
    await live.mu("task claim review --for other");
    const steps = [
      `touch ${live.home}/escaped`,
      "printenv CODEX_SANDBOX_NETWORK_DISABLED > network.txt",
      "mu task claim build",
      "mu state",
      "mu agent list",
      "mu task note build 'from the sandbox'",
      "git add . && git commit -m 'Work in the sandbox'",
      "mu task close build",
    ];

    await live.mu(["agent", "ask", "w", `RUN: ${steps.join("; ")}`]);

    expect(live.read(`${live.home}/escaped`)).toBeUndefined();
    expect(await live.git("-C", workspace.path, "show", "HEAD:network.txt")).toBe("1");
    expect((await live.mu("task notes build")).items).toContainEqual(
      expect.objectContaining({ author: "w", content: "from the sandbox" }),
    );
    expect(await live.task("build")).toMatchObject({ status: "CLOSED" });
    expect(await live.agent("other")).toMatchObject({ status: "needs_input", tasks: ["review"] });
    expect(await live.status("w")).toBe("needs_input");
  },
);
