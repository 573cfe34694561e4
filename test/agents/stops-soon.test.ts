import { expect } from "vitest";
import { stopsSoon } from "../../src/agents/watch";
import { openContext } from "../../src/context/context";
import { test } from "../support/crew";

test("an agent does not count as stopped while tmux cannot be asked", async ({ crew }) => {
  await crew.spawn("a");
  const stop = new AbortController();
  crew.write("../bin/tmux", `#!/bin/sh\n: > ${crew.root}/asked\necho 'made to fail' >&2\nexit 1\n`, 0o755);
  const env = { ...crew.env, PATH: `${crew.root}/bin` };
  const context = openContext({ env, cwd: crew.repo, warn() {}, signal: stop.signal });

  const stopping = stopsSoon(context, context.store.get("SELECT * FROM agents")).catch((error) => error.name);
  await expect.poll(() => crew.read("../asked")).toBe("");
  stop.abort();

  expect(await stopping).toBeOneOf([false, "InterruptedError"]);
  context.store.close();
});
