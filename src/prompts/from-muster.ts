import type { AgentRow } from "../agents/agent";
import { stripControls } from "../base/text";

/** An agent that is a plain shell would run any other text. */
const asComment = (text: string): string => text.replace(/^/gm, "# ");

/** A prompt from mu itself. The header comes first, so that a CLI never takes a task's text for a `/` or `!` command. */
export function fromMuster(agent: AgentRow, header: string, ...paragraphs: string[]): string {
  const text = stripControls([`[${header}]`, ...paragraphs].filter(Boolean).join("\n\n"));
  return agent.adapter === "shell" ? asComment(text) : text;
}
