import { loadBundle } from "../../base/load-bundle";
import { terminalVerb } from "../verb";

export default terminalVerb({
  usage: "mcp",
  summary: "Serve mu's operations as MCP tools, on stdin and stdout",
  example: "claude mcp add muster -- mu mcp",
  forWorkers: [],
  // stdout is the protocol's, so there is no result to print.
  run: async (invocation) =>
    (await loadBundle<typeof import("../../mcp/server")>("mcp")).serve(invocation, invocation.streams()),
  print: () => "",
});
