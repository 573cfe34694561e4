import { agentsOf } from "../agents/agent";
import { LEAD } from "../base/limits";
import { type List, listOf } from "../base/list";
import { localName, type Scope } from "../context/context";
import { leaveForLead, runningAgent } from "./post";
import { checkRate, cleanText, type Sending, type SendOptions, sendMessage } from "./send";

/** To an agent's pane, or to the inbox of a lead that has none. */
export async function sendTo(scope: Scope, reference: string, text: string, options: SendOptions): Promise<Sending> {
  if (localName(scope, reference) !== LEAD || runningAgent(scope, LEAD))
    return sendMessage(scope, reference, text, options);
  return { id: leaveForLead(scope, cleanText(text)).id, outcome: "delivered" };
}

/** To every running agent but the sender and the lead. */
export async function broadcast(
  scope: Scope,
  text: string,
  { role }: { role?: string },
): Promise<List<Sending & { name: string }>> {
  cleanText(text);
  const crew = agentsOf(scope).filter(
    (agent) =>
      agent.status !== "terminated" &&
      ![scope.caller, LEAD].includes(agent.name) &&
      agent.role === (role ?? agent.role),
  );
  for (const { name } of crew) checkRate(scope, name);
  return listOf(await Promise.all(crew.map(async ({ name }) => ({ name, ...(await sendMessage(scope, name, text)) }))));
}
