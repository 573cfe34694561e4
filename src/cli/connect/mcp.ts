import { loadBundle } from "../load-bundle";
import { bareVerb } from "../verb";

export default bareVerb({
  usage: "mcp",
  summary: "Serve mu's operations as MCP tools, on stdin and stdout",
  example: "claude mcp add muster -- mu mcp",
  async *run(invocation): AsyncGenerator<never> {
    await (await loadBundle<typeof import("../../mcp/server")>("mcp")).serve(invocation);
    // stdout is the protocol's, so there is no result to print.
    yield* [];
  },
  print: () => "",
});
