import type { ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";

export interface ModelRequest<Body = unknown> {
  method: string;
  path: string;
  body: Body;
}

export interface Turn {
  /** The newest user message, without what the CLI injects. */
  prompt: string;
  /** How many tool results have come since that message. */
  toolResults: number;
  /** The names of the tools on offer. */
  tools: string[];
  /** The CLI's own housekeeping, such as naming the session. */
  side: boolean;
}

/** The three do not overlap, although some protocols report `cacheRead` as a part of the input. */
export interface Usage {
  input: number;
  cacheRead: number;
  output: number;
}

/** A call of the shell tool when `run` is set, and otherwise text. */
export interface Step {
  run?: string;
  say: string;
  slowSeconds: number;
}

/** A limit resets, and a quota (no credit) does not. */
export type RefusalKind = "limit" | "quota" | "auth" | "context";
export type Refusal = [status: number, body: object, headers?: Record<string, string | number>];

/** When a limit resets, in epoch seconds and in seconds from now. */
export interface Reset {
  at: number;
  after: number;
}

export interface Protocol<Body = unknown> {
  name: string;
  matches(request: ModelRequest): boolean;
  /** The reply to a request that generates nothing, such as a token count. */
  lookUp?(request: ModelRequest): object | undefined;
  read(request: ModelRequest<Body>): Turn;
  error(status: number, message: string): object;
  /** What the real provider sends. */
  refusals(reset: Reset): Record<RefusalKind, Refusal>;
  answer(request: ModelRequest<Body>, response: ServerResponse, step: Step, usage: Usage): Promise<void>;
}

export function sendJson(response: ServerResponse, value: object, status = 200, headers = {}): void {
  response.writeHead(status, { "content-type": "application/json", ...headers }).end(JSON.stringify(value));
}

/** Starts a stream of server-sent events. An event with a `type` is named by it. */
export function openStream(response: ServerResponse): (event: Record<string, unknown>) => void {
  response.writeHead(200, { "content-type": "text/event-stream", "cache-control": "no-cache" });
  return (event) => response.write(`${event.type ? `event: ${event.type}\n` : ""}data: ${JSON.stringify(event)}\n\n`);
}

/** A step's text in pieces, one a second. They are numbered, since some CLIs stop an answer that repeats itself. */
export async function* piecesOf({ say, slowSeconds }: Step, response: ServerResponse): AsyncGenerator<string> {
  for (let second = 1; second <= slowSeconds && !response.destroyed; second++) {
    yield `Part ${second} of the answer.\n`;
    await sleep(1000);
  }
  yield say;
}

export async function wholeText(step: Step, response: ServerResponse): Promise<string> {
  let text = "";
  for await (const piece of piecesOf(step, response)) text += piece;
  return text;
}

/** In Gemini CLI and Qwen Code, the files that a prompt names with @ follow it as parts of their own, between two marks. */
export function withoutAttachments<Part extends { text?: string }>(parts: Part[]): Part[] {
  let isAttached = false;
  return parts.filter(({ text }) => {
    const isKept = !isAttached && text?.trim() !== "--- Content from referenced files ---";
    isAttached = !isKept && !text?.endsWith("--- End of content ---");
    return isKept;
  });
}

export const newId = (prefix: string): string => `${prefix}_${crypto.randomUUID().replaceAll("-", "")}`;
