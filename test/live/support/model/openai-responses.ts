// The OpenAI Responses API, streamed, as Codex CLI speaks it.
import { newId, openStream, type Protocol, piecesOf } from "./protocol";
import { openaiRefusals } from "./refusals";

interface Item {
  type?: string;
  role?: string;
  content?: string | { text?: string }[];
}

interface Body {
  tools?: { type: string; name?: string }[];
  input: string | Item[];
  text?: { format?: { type: string } };
}

// Codex sends its own context as user messages: one XML-like element, or the AGENTS.md block.
const INJECTED = /^(<([a-z_]+)[ >][\s\S]*<\/\2>\s*$|# AGENTS\.md instructions)/;

function typedText({ role, content = [] }: Item): string {
  if (role !== "user") return "";
  const texts = typeof content === "string" ? [content] : content.map((part) => part.text ?? "");
  return texts.filter((text) => !INJECTED.test(text)).join("");
}

// "RUN: ESCALATE <command>" asks to run outside the sandbox, which raises the permission dialog.
function shellCall(run: string): object {
  const cmd = run.replace(/^ESCALATE +/, "");
  const escalation = cmd === run ? {} : { sandbox_permissions: "require_escalated", justification: "May I run this?" };
  return {
    type: "function_call",
    id: newId("fc"),
    call_id: newId("call"),
    name: "exec_command",
    arguments: JSON.stringify({ cmd, yield_time_ms: 30_000, ...escalation }),
  };
}

export const openaiResponses: Protocol<Body> = {
  name: "openai-responses",
  matches: ({ method, path }) => method === "POST" && path.endsWith("/responses"),
  error: (_, message) => ({ error: { message, type: "scripted_error" } }),
  refusals: openaiRefusals,

  read({ body }) {
    const items: Item[] = typeof body.input === "string" ? [{ role: "user", content: body.input }] : body.input;
    const texts = items.map(typedText);
    const newest = texts.findLastIndex(Boolean);
    return {
      prompt: texts[newest] ?? "",
      toolResults: items.slice(newest + 1).filter((item) => item.type?.endsWith("call_output")).length,
      tools: body.tools?.map(({ name, type }) => name ?? type) ?? [],
      // Housekeeping, such as naming the thread, asks for an answer in a JSON schema.
      side: newest < 0 || body.text?.format?.type === "json_schema",
    };
  },

  async answer(_, response, step, { input, cacheRead, output }) {
    const send = openStream(response);
    async function streamMessage(): Promise<object> {
      const item = { type: "message", id: newId("msg"), role: "assistant", content: [] };
      send({ type: "response.output_item.added", output_index: 0, item });
      let text = "";
      for await (const delta of piecesOf(step, response)) {
        text += delta;
        send({ type: "response.output_text.delta", item_id: item.id, output_index: 0, content_index: 0, delta });
      }
      return { ...item, content: [{ type: "output_text", text }] };
    }

    const id = newId("resp");
    send({ type: "response.created", response: { id } });
    const item = step.run ? shellCall(step.run) : await streamMessage();
    send({ type: "response.output_item.done", output_index: 0, item });
    const usage = {
      input_tokens: input + cacheRead,
      input_tokens_details: { cached_tokens: cacheRead },
      output_tokens: output,
      total_tokens: input + cacheRead + output,
    };
    send({ type: "response.completed", response: { id, status: "completed", output: [item], usage } });
    response.end();
  },
};
