import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { anthropic } from "./anthropic";
import { gemini } from "./gemini";
import { openaiChat } from "./openai-chat";
import { openaiResponses } from "./openai-responses";
import { type ModelRequest, type Protocol, type RefusalKind, sendJson, type Turn, type Usage } from "./protocol";
import { nextStep } from "./script";

const PROTOCOLS: Protocol[] = [anthropic, gemini, openaiChat, openaiResponses];

export interface Answer extends Turn, Usage {
  protocol: string;
}

async function readRequest(incoming: IncomingMessage): Promise<ModelRequest> {
  const bytes = await buffer(incoming);
  const text = String(incoming.headers["content-encoding"] === "gzip" ? gunzipSync(bytes) : bytes);
  return { method: incoming.method ?? "", path: incoming.url?.split("?")[0] ?? "", body: JSON.parse(text || "{}") };
}

/** A stand-in for the model APIs on loopback, so that real agent CLIs run with no key and no network. */
export class ScriptedModel {
  readonly requests: ModelRequest[] = [];
  /** The requests that are part of a conversation, and no housekeeping. */
  readonly conversing: ModelRequest[] = [];
  readonly prompts: string[] = [];
  /** Each answer that was sent to its end, with the usage that it reported. */
  readonly answers: Answer[] = [];
  /** While this is set, each call is refused as its provider would. A limit ends by itself at `resetsAt`, in epoch seconds. */
  refusal?: { kind: RefusalKind; resetsAt: number; headers?: Record<string, string | number> };
  /** When each prompt came that was refused. */
  readonly refusedAt: number[] = [];
  private readonly server = createServer((incoming, response) => {
    this.serve(incoming, response).catch((error) => {
      if (!response.destroyed) console.error("The scripted model could not answer:", error);
      response.destroy();
    });
  });

  get url(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  async start(): Promise<void> {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
  }

  stop(): void {
    this.server.close().closeAllConnections();
  }

  private async serve(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const request = await readRequest(incoming);
    const serial = this.requests.push(request);
    const protocol = PROTOCOLS.find((candidate) => candidate.matches(request));
    if (!protocol) return sendJson(response, {}, 404);
    const found = protocol.lookUp?.(request);
    if (found) return sendJson(response, found);

    const turn = protocol.read(request);
    if (!turn.side) this.conversing.push(request);
    if (!turn.side && turn.toolResults === 0) this.prompts.push(turn.prompt);
    if (this.refusal && Date.now() < this.refusal.resetsAt * 1000) {
      const { kind, resetsAt: at } = this.refusal;
      const [status, body, headers] = protocol.refusals({ at, after: Math.ceil(at - Date.now() / 1000) })[kind];
      if (!turn.side) this.refusedAt.push(Date.now());
      return sendJson(response, body, status, { ...headers, ...this.refusal.headers });
    }
    const step = nextStep(turn);
    if ("fail" in step)
      return sendJson(response, protocol.error(step.fail, `Scripted failure ${step.fail}`), step.fail);
    // No two answers report the same figures, so a total that drops one and repeats another is wrong.
    const usage = { input: 100 + 7 * serial, cacheRead: 40 + 3 * serial, output: 10 + serial };
    await protocol.answer(request, response, step, usage);
    if (!response.destroyed) this.answers.push({ protocol: protocol.name, ...turn, ...usage });
  }
}
