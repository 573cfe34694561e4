import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { realPath } from "../base/paths";
import { removeFolder } from "../base/remove-folder";
import type { AgentRow } from "./agent";
import { writeClientCommand } from "./mu-command";
import { CLIENT_FILE, hookSpoolIn, pipesIn, relayFolderIn, socketIn, tokenFileIn } from "./relay-folder";

/** It is made afresh for each launch. Gives its real path. */
export function makeRelayFolder(agentFolder: string, { host, token }: AgentRow, client: string): string {
  const relay = relayFolderIn(realPath(agentFolder));
  removeFolder(relay);
  for (const folder of host === null ? [relay] : [hookSpoolIn(relay), pipesIn(relay)])
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  writeFileSync(join(relay, CLIENT_FILE), client);
  writeClientCommand(relay, join(relay, CLIENT_FILE), socketIn(relay));
  if (host !== null) writeFileSync(tokenFileIn(relay), token);
  return relay;
}
