// OpenAI Chat Completions, as pi, OpenCode and Qwen Code speak it.
import { newId, openStream, type Protocol, piecesOf, sendJson, wholeText, withoutAttachments } from "./protocol";
import { openaiRefusals } from "./refusals";
import { asksForSuggestion } from "./script";

interface Message {
  role: string;
  content: string | { text?: string }[] | null;
}

interface Body {
  model: string;
  stream?: boolean;
  messages?: Message[];
  tools?: { function?: { name: string; parameters?: { required?: string[] } } }[];
}

const INJECTED = /<(system[-_]reminder|reminder|current_datetime|environment_details)>[\s\S]*?<\/\1>\s*/g;
const MODEL_LIST = /^(\/v1)?\/models$/;

const SHELL_TOOL = /^(bash|run_shell_command)$/;

const shellTool = (body: Body) => body.tools?.find((tool) => SHELL_TOOL.test(tool.function?.name ?? ""))?.function;

function textOf({ content }: Message): string {
  const parts = Array.isArray(content) ? content : [{ text: content ?? "" }];
  const typed = withoutAttachments(parts).map(({ text = "" }) => text.replace(INJECTED, ""));
  // Qwen Code puts a prompt whose turn failed in one message with the next, each as a part.
  return typed.findLast((text) => text.trim()) ?? "";
}

function shellCall(body: Body, command: string): object {
  const { name, parameters } = shellTool(body) ?? {};
  const described = parameters?.required?.includes("description");
  const input = { command, ...(described && { description: "Run the command" }) };
  return { id: newId("call"), type: "function", function: { name, arguments: JSON.stringify(input) } };
}

export const openaiChat: Protocol<Body> = {
  name: "openai-chat",
  matches: ({ path }) => path.endsWith("/chat/completions") || MODEL_LIST.test(path),
  lookUp: ({ path }) =>
    MODEL_LIST.test(path)
      ? { object: "list", data: [{ id: "scripted", object: "model", created: 0, owned_by: "local" }] }
      : undefined,
  error: (status, message) => ({
    error: { message, type: status >= 500 ? "server_error" : "invalid_request_error", param: null, code: null },
  }),
  refusals: openaiRefusals,

  read({ body }) {
    const { messages = [] } = body;
    const texts = messages.map((message) => (message.role === "user" ? textOf(message) : ""));
    const newest = texts.findLastIndex((text) => text.trim());
    return {
      prompt: texts[newest] ?? "",
      toolResults: messages.slice(newest + 1).filter(({ role }) => role === "tool").length,
      tools: body.tools?.flatMap((tool) => tool.function?.name ?? []) ?? [],
      side: newest < 0 || !body.tools?.length || asksForSuggestion(texts[newest] ?? ""),
    };
  },

  async answer({ body }, response, step, { input, cacheRead, output }) {
    const call = step.run && shellCall(body, step.run);
    const finish = call ? "tool_calls" : "stop";
    const head = { id: newId("chatcmpl"), created: Math.floor(Date.now() / 1000), model: body.model };
    const usage = {
      prompt_tokens: input + cacheRead,
      prompt_tokens_details: { cached_tokens: cacheRead },
      completion_tokens: output,
      total_tokens: input + cacheRead + output,
    };
    if (!body.stream) {
      const said = call ? { content: null, tool_calls: [call] } : { content: await wholeText(step, response) };
      const choices = [{ index: 0, message: { role: "assistant", ...said }, finish_reason: finish }];
      return sendJson(response, { ...head, object: "chat.completion", choices, usage });
    }

    const stream = openStream(response);
    const send = (fields: object) => stream({ ...head, object: "chat.completion.chunk", ...fields });
    const add = (delta: object, reason: string | null = null) =>
      send({ choices: [{ index: 0, delta, finish_reason: reason }] });
    add({ role: "assistant", content: "" });
    if (call) add({ tool_calls: [{ index: 0, ...call }] });
    else for await (const content of piecesOf(step, response)) add({ content });
    add({}, finish);
    send({ choices: [], usage });
    response.end("data: [DONE]\n\n");
  },
};
