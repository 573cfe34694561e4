import type { Agent } from "../agents/agent";
import type { Scope } from "../context/context";

/** Something that needs a person now. */
export interface Attention {
  kind: "dialog" | "dead_agent" | "unreachable";
  /** The agent or task that it is about. */
  name: string;
  message: string;
  command: string;
}

function aboutAgent({ name, status }: Agent): Attention[] {
  if (status === "needs_permission")
    return [{ kind: "dialog", name, message: `${name} shows a dialog`, command: `mu agent attach ${name}` }];
  if (status === "terminated")
    return [{ kind: "dead_agent", name, message: `${name} died`, command: `mu agent close ${name}` }];
  if (status === "unreachable")
    return [
      { kind: "unreachable", name, message: `tmux cannot be asked about ${name}`, command: `mu agent show ${name}` },
    ];
  return [];
}

export const findAttention = (_scope: Scope, agents: Agent[]): Attention[] => agents.flatMap(aboutAgent);
