import type { Session } from "../adapters/adapter";
import { MusterError, step } from "../base/errors";
import { programOf, quote } from "../base/shell";
import { excerpt, lastLines } from "../base/text";
import type { Scope } from "../context/context";
import { inLogInShell } from "../hosts/address";
import type { AgentRow } from "./agent";
import type { Launch } from "./launch";
import { launchAgent } from "./open-pane";
import { readPaneOf } from "./pane";
import { awaitReady } from "./ready";
import { giveKnownTrust } from "./share-trust";

/** Launches an agent and waits until it can take a prompt or shows a dialog. Throws if its program exits first. */
export async function startAgent(scope: Scope, row: AgentRow, launch: Launch, resume?: Session): Promise<AgentRow> {
  let seen = await awaitReady(scope, await launchAgent(scope, row, launch, resume));
  // A CLI that draws its question anew as it starts may have lost the first answer.
  for (let tries = 0; tries < 2 && (await giveKnownTrust(scope, seen.agent)); tries++)
    seen = await awaitReady(scope, seen.agent);
  const { agent, why, pane } = seen;
  if (agent.status !== "terminated") return agent;
  const output = lastLines((await readPaneOf(scope, agent)) ?? "", 20).trim();
  const there = (command: string): string => (agent.host ? inLogInShell(agent.host, command) : command);
  throw new MusterError(
    "AgentDiedOnSpawnError",
    `${agent.name} did not start: ${why}. The command was: ${excerpt(launch.command, 200)}${output && `\nIts last output:\n${output}`}`,
    [
      pane?.exitStatus === "126" || pane?.exitStatus === "127"
        ? step("check that it is installed", there(`command -v ${quote(programOf(launch.command))}`))
        : step("start it yourself, and log in if it asks", there(excerpt(launch.command, 200))),
    ],
  );
}
