import { networkInterfaces } from "node:os";
import { join } from "node:path";
import { test as base } from "vitest";
import { Crew } from "../../support/crew";
import { type CliKey, SETUPS } from "./clis";
import type { ModelRequest } from "./model/protocol";
import { type Answer, ScriptedModel } from "./model/server";
import pins from "./pins.json";

const { MU_LIVE_CLIS, MU_LIVE_RUNS } = process.env;
const isSealed = Object.values(networkInterfaces()).every((addresses) => addresses?.every(({ internal }) => internal));
if (!MU_LIVE_CLIS || !MU_LIVE_RUNS || !isSealed)
  throw new Error("Real agent CLIs run only with the network sealed off. Use: npm run test:live");

/** The programs that this run has installed and is to test. */
export const NAMED_PROGRAMS = MU_LIVE_CLIS.split(",") as CliKey[];
/** Those of them that mu has an adapter for. */
export const SELECTED_CLIS = NAMED_PROGRAMS.filter((key) => key in pins);

/** `MU_LIVE_SANDBOX=1` runs the same tests with every agent in mu's sandbox. */
export const IS_SANDBOXED = Boolean(process.env.MU_LIVE_SANDBOX);

/** A crew whose agents are real CLIs, with a scripted model of its own. */
export class Live extends Crew {
  readonly model = new ScriptedModel();

  /** Sets a CLI up in the home, for every later command. `trust` is whether to trust the project, or which folders. */
  prepare(
    key: CliKey,
    { trust = true, model = this.model }: { trust?: boolean | string[]; model?: ScriptedModel } = {},
  ): Record<string, string> {
    const trusted = trust === true ? [this.repo] : trust || [];
    const { files, env } = SETUPS[key](model.url, trusted);
    for (const [path, content] of Object.entries(files))
      this.write(join(this.home, path), typeof content === "string" ? content : JSON.stringify(content, null, 2));
    Object.assign(this.env, env);
    return env;
  }

  /** For a test in which the user's own hooks leave their marks outside the workspace. */
  async letHooksWrite(): Promise<void> {
    if (IS_SANDBOXED) await this.mu(["workstream", "set", "--allow-write", this.root]);
  }

  /** Each prompt that has reached the model. A retry counts again. */
  prompts(): string[] {
    return [...this.model.prompts];
  }

  /** Every request whole, housekeeping too. */
  requests(): ModelRequest[] {
    return [...this.model.requests];
  }

  /** The body of the last request that holds a text, as JSON. Housekeeping may quote a prompt, and is left out. */
  lastRequestWith(text: string): string | undefined {
    return this.model.conversing.map(({ body }) => JSON.stringify(body)).findLast((body) => body.includes(text));
  }

  /** The tokens that each finished answer reported. */
  usage(): Answer[] {
    return [...this.model.answers];
  }
}

export const test = base.extend<{ runsFolder: string; live: Live }>({
  // Not the system's temp folder, where a CLI's sandbox would let an agent write anything.
  runsFolder: MU_LIVE_RUNS,
  /** A repository with one commit, the workstream `demo` and a running model. */
  live: async ({ runsFolder }, use) => {
    const live = new Live(runsFolder);
    try {
      await live.model.start();
      await live.makeRepository();
      await live.mu(`workstream init demo${IS_SANDBOXED ? " --sandbox on" : ""}`);
      await use(live);
    } finally {
      live.model.stop();
      await live.dispose();
    }
  },
});
