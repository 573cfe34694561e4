import { attachTo } from "../../agents/terminal";
import { inWorkstream } from "../../operations/operate";
import { terminalVerb } from "../verb";

export default terminalVerb({
  usage: "attach [name]",
  summary: "Show the session, or one agent's pane, on your terminal",
  example: "mu agent attach worker-1",
  run: (invocation, { name }) =>
    inWorkstream(invocation, (scope) => attachTo(scope, name, invocation.isAttended && !invocation.json)),
  print: ({ command, attached }) => (attached ? "" : `This is no terminal. In one, run: ${command}`),
});
