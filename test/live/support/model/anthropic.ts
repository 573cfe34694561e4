// The Anthropic Messages API, as Claude Code and Copilot CLI speak it.
import { newId, openStream, type Protocol, piecesOf, sendJson, wholeText } from "./protocol";
import { anthropicRefusals } from "./refusals";

interface Body {
  model: string;
  stream?: boolean;
  tools?: { name: string }[];
  messages?: { role: string; content: string | { type: string; text?: string }[] }[];
}

const ERROR_TYPES: Record<number, string> = {
  400: "invalid_request_error",
  401: "authentication_error",
  403: "permission_error",
  404: "not_found_error",
  429: "rate_limit_error",
  529: "overloaded_error",
};
const INJECTED =
  /<(system-reminder|system_reminder|reminder|current_datetime|local-command-caveat|local-command-stdout)>[\s\S]*?<\/\1>/g;
const INTERRUPTED = /^\[Request interrupted by user.*\]$/;

const shellTool = (body: Body) => body.tools?.find((tool) => /^bash$/i.test(tool.name))?.name;

export const anthropic: Protocol<Body> = {
  name: "anthropic",
  matches: ({ path }) => /\/v1\/messages(\/count_tokens)?$/.test(path),
  lookUp: ({ path }) => (path.endsWith("/count_tokens") ? { input_tokens: 100 } : undefined),
  error: (status, message) => ({ type: "error", error: { type: ERROR_TYPES[status] ?? "api_error", message } }),
  refusals: anthropicRefusals,

  read({ body }) {
    const blocks = (body.messages ?? [])
      .filter(({ role }) => role === "user")
      .flatMap(({ content }) => (typeof content === "string" ? [{ type: "text", text: content }] : content));
    const texts = blocks.map(({ text = "" }) => text.replace(INJECTED, "").trim());
    const newest = texts.findLastIndex((text) => text && !INTERRUPTED.test(text));
    return {
      prompt: texts[newest] ?? "",
      toolResults: blocks.slice(newest + 1).filter(({ type }) => type === "tool_result").length,
      tools: body.tools?.map(({ name }) => name) ?? [],
      side: newest < 0 || !shellTool(body),
    };
  },

  async answer({ body }, response, step, { input, cacheRead, output }) {
    const call = step.run && {
      type: "tool_use",
      id: newId("toolu"),
      name: shellTool(body),
      input: { command: step.run, description: "Run the command" },
    };
    const ending = { stop_reason: call ? "tool_use" : "end_turn", stop_sequence: null };
    const usage = {
      input_tokens: input,
      output_tokens: output,
      cache_creation_input_tokens: 0,
      cache_read_input_tokens: cacheRead,
    };
    const message = { id: newId("msg"), type: "message", role: "assistant", model: body.model, usage };
    if (!body.stream) {
      const content = [call || { type: "text", text: await wholeText(step, response) }];
      return sendJson(response, { ...message, ...ending, content });
    }

    const send = openStream(response);
    const start = (block: object) => send({ type: "content_block_start", index: 0, content_block: block });
    const add = (delta: object) => send({ type: "content_block_delta", index: 0, delta });
    send({ type: "message_start", message: { ...message, content: [], stop_reason: null, stop_sequence: null } });
    if (call) {
      start({ ...call, input: {} });
      add({ type: "input_json_delta", partial_json: JSON.stringify(call.input) });
    } else {
      start({ type: "text", text: "" });
      for await (const text of piecesOf(step, response)) add({ type: "text_delta", text });
    }
    send({ type: "content_block_stop", index: 0 });
    send({ type: "message_delta", delta: ending, usage });
    send({ type: "message_stop" });
    response.end();
  },
};
