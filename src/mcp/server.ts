import { once } from "node:events";
import type { Readable, Writable } from "node:stream";
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import type { RequestHandlerExtra } from "@modelcontextprotocol/sdk/shared/protocol.js";
import type { CallToolResult, ServerNotification, ServerRequest } from "@modelcontextprotocol/sdk/types.js";
import { z } from "zod";
import { version } from "../../package.json";
import { explainError, toErrorJson } from "../base/errors";
import type { Call } from "../operations/operate";
import { closingAfter } from "../operations/perform";
import { CREW_TOOLS } from "./crew-tools";
import { MESSAGE_TOOLS } from "./message-tools";
import { TASK_TOOLS } from "./task-tools";
import { HINTS, type Tool } from "./tool";

type Request = RequestHandlerExtra<ServerRequest, ServerNotification>;

const PROGRESS_EVERY_MS = 1000;

const INSTRUCTIONS = `Muster runs a crew of coding agents on a task graph.
As the lead: set_up, add_tasks, spawn_agent, then dispatch, wait_tasks and land until all is done. Answer the inbox with reply.
As a worker: show_task, do the work, note_task what others should know, ask_lead when stuck, and close_task.
An error's nextSteps are mu commands, which you can run in a shell where no tool does the same.`;

/** Reports the seconds spent, for as long as a call takes. Gives the function that stops it. */
function reportProgress({ _meta, sendNotification }: Request): () => void {
  const progressToken = _meta?.progressToken;
  if (progressToken === undefined) return () => {};
  let progress = 0;
  const timer = setInterval(() => {
    const params = { progressToken, progress: ++progress, message: `Waited ${progress} s` };
    // A client that has gone ends the call through its signal.
    sendNotification({ method: "notifications/progress", params }).catch(() => {});
  }, PROGRESS_EVERY_MS);
  return () => clearInterval(timer);
}

async function answer(tool: Tool, call: Omit<Call, "warn">, input: object, request: Request): Promise<CallToolResult> {
  const warnings: object[] = [];
  const contentOf = (value: object): CallToolResult["content"] =>
    [value, ...warnings].map((each) => ({ type: "text", text: JSON.stringify(each) }));
  const stopReporting = reportProgress(request);
  try {
    const warn = (warning: string): void => void warnings.push({ warning });
    const result = await closingAfter({ ...call, warn, signal: request.signal }, (tracked) => tool.run(tracked, input));
    return { content: contentOf(result), structuredContent: { ...result } };
  } catch (error) {
    return { content: contentOf(toErrorJson(explainError(error))), isError: true };
  } finally {
    stopReporting();
  }
}

/** Serves until the client goes. Through the relay it offers only a worker's tools. */
export async function serve(
  { env, cwd, workstreamName, isRelayed }: Call,
  streams: { input: Readable; output: Writable },
): Promise<void> {
  const server = new McpServer({ name: "muster", version }, { instructions: INSTRUCTIONS });
  const workstream = z.string().optional().describe("Needed only when the project has several");
  for (const [name, tool] of Object.entries({ ...CREW_TOOLS, ...TASK_TOOLS, ...MESSAGE_TOOLS })) {
    if (isRelayed && !tool.isForWorkers) continue;
    server.registerTool(
      name,
      {
        description: tool.description,
        annotations: HINTS[tool.effect],
        inputSchema: z.strictObject({ ...tool.input, workstream }),
        outputSchema: z.looseObject(tool.output),
      },
      ({ workstream: named, ...input }, request) =>
        answer(tool, { env, cwd, isRelayed, workstreamName: named ?? workstreamName }, input, request),
    );
  }
  const ended = once(streams.input, "end");
  await server.connect(new StdioServerTransport(streams.input, streams.output));
  await ended;
  await server.close();
}
