// The Gemini API, as Gemini CLI speaks it.
import { openStream, type Protocol, piecesOf, sendJson, withoutAttachments } from "./protocol";
import { geminiRefusals } from "./refusals";

interface Part {
  text?: string;
  functionResponse?: object;
}

interface Body {
  tools?: { functionDeclarations?: { name: string }[] }[];
  contents?: { role: string; parts: Part[] }[];
}

const INJECTED = /^\s*<(session_context|hook_context)>/;

const methodOf = (path: string) => /\/models\/[^/:]+:(\w+)/.exec(path)?.[1];
const isStreamed = (path: string) => methodOf(path) === "streamGenerateContent";
const candidate = (part: object) => ({ index: 0, content: { role: "model", parts: [part] } });

export const gemini: Protocol<Body> = {
  name: "gemini",
  matches: ({ method, path }) => method === "POST" && methodOf(path) !== undefined,
  lookUp: ({ path }) => (methodOf(path) === "countTokens" ? { totalTokens: 100 } : undefined),
  error: (code, message) => ({ error: { code, message } }),
  refusals: geminiRefusals,

  read({ path, body }) {
    // A prompt whose turn failed or was cancelled shares a message with the next one, so go by parts.
    const parts = withoutAttachments(
      (body.contents ?? []).filter(({ role }) => role === "user").flatMap((message) => message.parts),
    );
    const newest = parts.findLastIndex(({ text }) => text !== undefined && !INJECTED.test(text));
    return {
      prompt: parts[newest]?.text ?? "",
      toolResults: parts.slice(newest + 1).filter((part) => part.functionResponse).length,
      tools: body.tools?.flatMap((group) => group.functionDeclarations ?? []).map(({ name }) => name) ?? [],
      // Routing and summaries are not streamed.
      side: newest < 0 || !isStreamed(path),
    };
  },

  async answer({ path }, response, step, { input, cacheRead, output }) {
    const last = (part: object) => ({
      candidates: [{ ...candidate(part), finishReason: "STOP" }],
      usageMetadata: {
        promptTokenCount: input + cacheRead,
        cachedContentTokenCount: cacheRead,
        candidatesTokenCount: output,
        totalTokenCount: input + cacheRead + output,
      },
    });
    if (!isStreamed(path)) return sendJson(response, last({ text: step.say }));

    const send = openStream(response);
    if (step.run) send(last({ functionCall: { name: "run_shell_command", args: { command: step.run } } }));
    else {
      for await (const text of piecesOf(step, response))
        send(text === step.say ? last({ text }) : { candidates: [candidate({ text })] });
    }
    response.end();
  },
};
