import { expect } from "vitest";
import { blocksOf, putOnPath, readDoc } from "../support/docs";
import { SELECTED_CLIS, test } from "./support/live";

const ADDING = blocksOf(readDoc("docs/integrations.md"))[0].split("\n");

test.for(SELECTED_CLIS)(
  "%s finds the installed skill, and the tools that the documented line adds",
  async (cli, { live }) => {
    live.prepare(cli);
    putOnPath(live);
    const hasMcp = !(cli === "pi" && process.env.MU_LIVE_FORMER);
    const line = hasMcp && ADDING.find((each) => each.startsWith(`${cli} mcp add`));
    await live.mu(`skill install --cli ${cli} --global`);
    if (line) await live.sh(line);
    await live.spawn("worker-1", "--cli", cli);

    // A CLI may take its first prompts before its servers have answered.
    const ask = async () => {
      await live.mu("agent ask worker-1 Hello");
      return JSON.stringify(live.requests());
    };
    await expect.poll(ask).toMatch(line ? /muster[_-]+(wait_tasks|")|Muster runs a crew/ : /Hello/);
    // Codex lists a skill by its file, with no description.
    const listing = cli === "codex" ? "mu/SKILL.md" : "Run a crew of coding agents with Muster";
    expect(JSON.stringify(live.requests())).toContain(listing);
  },
);
