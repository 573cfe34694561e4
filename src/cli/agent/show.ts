import { showAgent } from "../../crew/roster";
import { fields } from "../table";
import { verb } from "../verb";

export default verb({
  usage: "show <name>",
  summary: "Show an agent, with the evidence for its status",
  example: "mu agent show worker-1",
  reconciles: true,
  run: (scope, [name]) => showAgent(scope, name),
  print: ({ agent, workspace, evidence: { reason, screen, hook } }) =>
    fields({
      agent: `${agent.name} (${agent.cli}, ${agent.role})`,
      status: `${agent.status}, since ${agent.statusSince}`,
      because: reason,
      dialog: agent.dialog && [agent.dialog.kind, agent.dialog.gist].filter(Boolean).join(": "),
      screen: screen && `${screen.rule}${screen.hasDraft ? ", and an unsent draft" : ""}`,
      "last report": hook && `${hook.event}, at ${hook.at}`,
      pane: agent.paneId && `${agent.paneId}, in window ${agent.window}`,
      tasks: agent.tasks.join(", "),
      queued: agent.queued || null,
      workspace: workspace?.path,
    }),
});
