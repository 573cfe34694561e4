import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Worker } from "node:worker_threads";
import { build } from "tsup";
import { isSealed } from "../scripts/live-seal.mjs";

/** Starts the live tests' scripted model, and points a CLI at it from the sandbox's home. */
export async function prepareCli(sandbox, cli) {
  assert(isSealed(), "Real agent CLIs run only with the network sealed off. Use: npm run bench");
  const outDir = join(sandbox.root, "model");
  await build({
    entry: [join(import.meta.dirname, "model-thread.mjs")],
    outDir,
    outExtension: () => ({ js: ".mjs" }),
    format: "esm",
    config: false,
    silent: true,
  });
  // In a thread of its own, since this one is blocked while a command is timed.
  const model = new Worker(join(outDir, "model-thread.mjs"), { workerData: { cli, trusted: [sandbox.project] } });
  const [{ files, env }] = await once(model, "message");
  model.unref();
  for (const [name, content] of Object.entries(files)) {
    const path = join(sandbox.env.HOME, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, typeof content === "string" ? content : JSON.stringify(content));
  }
  Object.assign(sandbox.env, env);
}
