import type { Agent } from "../../agents/agent";
import { formatDuration } from "../../base/text";
import type { Orphan } from "../../crew/roster";
import { table } from "../table";

export const agentTable = (agents: Agent[]): string =>
  table(agents, {
    AGENT: ({ name }) => name,
    CLI: ({ cli }) => cli,
    STATUS: ({ status }) => status,
    FOR: ({ statusSince }) => formatDuration(Date.now() - Date.parse(statusSince)),
    QUEUED: ({ queued }) => queued || null,
    TASKS: ({ tasks }) => tasks.join(", "),
  });

export const describeOrphans = (orphans: Orphan[]): string =>
  orphans
    .map(
      ({ paneId, window, command }) =>
        `${paneId} runs ${command} in ${window}. Adopt it with: mu agent adopt ${paneId}`,
    )
    .join("\n");
