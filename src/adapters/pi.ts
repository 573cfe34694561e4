import { homedir } from "node:os";
import { join } from "node:path";
import { listAt, numberAt, readJsonLines, textAt, textOfBlocks, valueAt } from "../base/json";
import type { Environment } from "../base/shell";
import { KEYS } from "../tmux/input";
import type { Adapter, Launching, LaunchRequest, Report, Session, Transcript } from "./adapter";
import { answerMenu } from "./menu";
import { bottom, isRule, type Reading, reading, type Screen } from "./screen";
import { limitTools, type ToolNames } from "./tools";
import { timeOf, turnError } from "./trouble";
import { nearestEntry } from "./trust-file";
import { hasFlag } from "./user-flags";

const TOOLS: ToolNames = {
  shell: ["bash"],
  read: ["read"],
  grep: ["grep"],
  glob: ["find"],
  list: ["ls"],
  edit: ["edit"],
  write: ["write"],
};

interface ExtensionSettings {
  mu: string | undefined;
  instructions: string | undefined;
  off: string[];
}

const extension = (settings: ExtensionSettings): string => `import { spawn } from "node:child_process";
const { mu, instructions, off } = ${JSON.stringify(settings)};
export default function (pi) {
  // The flags for these two would drop the user's APPEND_SYSTEM.md, and the tools of their extensions.
  if (instructions)
    pi.on("before_agent_start", ({ systemPrompt }) => ({ systemPrompt: systemPrompt + "\\n\\n" + instructions }));
  if (off.length > 0)
    pi.on("session_start", () => pi.setActiveTools(pi.getActiveTools().filter((tool) => !off.includes(tool))));
  // pi does not wait for these reports, and the chain keeps them in order.
  let chain = Promise.resolve();
  let message;
  let headers;
  pi.on("after_provider_response", (event) => void (headers = event.status === 429 ? event.headers : undefined));
  pi.on("agent_end", (event) => void (message = event.messages?.at(-1)));
  // pi does not say which events it has, but agent_settled came in the same release as this function.
  const endOfTurn = pi.registerEntryRenderer ? "agent_settled" : "agent_end";
  for (const name of ["session_start", "input", endOfTurn]) {
    pi.on(name, (event, { sessionManager }) => {
      const session = { id: sessionManager.getSessionId(), file: sessionManager.getSessionFile() };
      const payload = JSON.stringify({ name, session, prompt: event.text, ...(name === endOfTurn && { message, headers }) });
      chain = chain.then(() => new Promise((done) => {
        const hook = spawn(mu, ["hook", "cli"], { stdio: ["pipe", "ignore", "ignore"] });
        hook.on("error", done).on("exit", done).stdin.on("error", done).end(payload);
      }));
    });
  }
}
`;

function launch(request: LaunchRequest): Launching {
  const { folder, env, userWords, model, instructions, resume } = request;
  // A name in pi's own style may be a tool of one of the user's extensions.
  const { only, off, warnings } = limitTools(request, TOOLS, (tool) => /^(?!mcp__)[a-z]/.test(tool));
  const hasTools = hasFlag(userWords, "--tools", "-t");
  return {
    args: [
      ...["-e", join(folder, "muster.js")],
      ...(model ? ["--model", model] : []),
      ...(only && !hasTools ? ["--tools", only.join(",")] : []),
      ...(resume?.transcript ? ["--session", resume.transcript] : []),
    ],
    files: { "muster.js": extension({ mu: env.MU_BIN, instructions, off: only ? [] : off }) },
    warnings: only && hasTools ? ["its own --tools is used, and not its role's"] : warnings,
  };
}

/** Since version 1 the spinner stands in the box's top edge. An answer is indented, so it cannot look like this. */
const SPINNING_EDGE = /^── [⠁-⣿] /;
const isBoxEdge = (line: string): boolean =>
  isRule(line) || SPINNING_EDGE.test(line) || /^─{3,} [↑↓] \d+ more ─*$/.test(line);

/** pi has no alternate screen: the input box, or a menu in its place, stands between the last two rules. */
function split(lines: string[]): { above: string[]; box: string[]; isWhole: boolean } | undefined {
  const end = lines.findLastIndex(isBoxEdge);
  if (end < 0) return undefined;
  const start = lines.slice(0, end).findLastIndex(isBoxEdge);
  return { above: lines.slice(0, Math.max(start, 0)), box: lines.slice(start + 1, end), isWhole: start >= 0 };
}

function readScreen({ lines, styled, title }: Screen): Reading {
  const parts = split(lines);
  if (!parts) return reading(title.startsWith("π") ? "unknown" : "starting", "no input box", lines);
  const { above, box, isWhole } = parts;
  if (box.some((line) => /^ ?(→ |› |↑↓ navigate)|^ +\(\d+\/\d+\)/.test(line)))
    return reading("dialog", "a menu in place of the input box");
  if (!isWhole) return reading("unknown", "only a part of the input box", lines);
  if (SPINNING_EDGE.test(lines[above.length] ?? ""))
    return reading("busy", "a spinner in the input box's edge", lines.slice(0, above.length + 1), box.join("\n"));
  // An older pi's spinner is coloured and stands alone, which tells it from an answer that ends in one.
  const last = above.lastIndexOf(bottom(above, 1)[0] ?? "");
  const isSpinning =
    /^ ?[⠁-⣿] /.test(above[last] ?? "") && (styled[last] === lines[last] || /m[⠁-⣿]/.test(styled[last] ?? ""));
  const isRetrying = bottom(above, 2).some((line) => /^ ?[⠁-⣿] Retrying \(/.test(line));
  if (isSpinning || isRetrying) return reading("busy", "a spinner above the input box", above, box.join("\n"));
  return reading("idle", "the input box, with no spinner", above, box.join("\n"));
}

function outcomeOf(
  message: unknown,
  details: { headers?: unknown; at?: number },
): Pick<Transcript, "answer" | "error"> {
  if (textAt(message, "stopReason") === "error") return { error: turnError(textAt(message, "errorMessage"), details) };
  const isFinal = textAt(message, "role") === "assistant" && textAt(message, "stopReason") !== "toolUse";
  return { answer: isFinal ? textOfBlocks(listAt(message, "content")) : undefined };
}

function readHook(payload: unknown): Report | undefined {
  const session = { id: textAt(payload, "session.id") ?? null, transcript: textAt(payload, "session.file") ?? null };
  const name = textAt(payload, "name");
  if (name === "session_start") return { event: "ready", session };
  if (name === "input") return { event: "prompt", text: textAt(payload, "prompt"), session };
  const { answer, error } = outcomeOf(valueAt(payload, "message"), { headers: valueAt(payload, "headers") });
  // With agent_end each attempt of a retry ends like the last one, so after an error only the screen can tell.
  if (error && name === "agent_end") return { session };
  return { event: "idle", text: answer, error, session };
}

function readTranscript({ transcript }: Session): Transcript | undefined {
  const answers = readJsonLines(transcript)?.filter((entry) => textAt(entry, "message.role") === "assistant");
  if (!answers) return undefined;
  const usage = answers.map((entry) => ({
    at: Date.parse(textAt(entry, "timestamp") ?? ""),
    input: numberAt(entry, "message.usage.input"),
    output: numberAt(entry, "message.usage.output"),
    cached: numberAt(entry, "message.usage.cacheRead") + numberAt(entry, "message.usage.cacheWrite"),
  }));
  const last = answers.at(-1);
  return { ...outcomeOf(valueAt(last, "message"), { at: timeOf(last) }), usage };
}

/** The nearest folder's decision counts. One that is for a session only is not saved, and so not known. */
function readTrust(cwd: string, env: Environment): boolean | undefined {
  const folder = env.PI_CODING_AGENT_DIR || join(env.HOME ?? homedir(), ".pi", "agent");
  const decision = nearestEntry(join(folder, "trust.json"), cwd);
  return typeof decision === "boolean" ? decision : undefined;
}

export const pi: Adapter = {
  key: "pi",
  npmPackage: "@earendil-works/pi-coding-agent",
  testedVersion: "1.10.0",
  formerVersion: "0.73.1",
  launch,
  readScreen,
  readHook,
  readTranscript,
  firstDrawMs: 8000,
  readTrust,
  // After a final backslash, Enter would start a new line.
  prepare: (text) => `${text} `,
  dialogRows: ({ lines }) => split(lines)?.box ?? lines,
  answerDialog({ lines }, isYes) {
    const rows = split(lines)?.box.filter((line) => /^ (→ | {2})\S/.test(line)) ?? [];
    return answerMenu(
      rows.map((row) => ({ label: row.slice(3), isSelected: row.includes("→") })),
      isYes,
    );
  },
  keys: { stop: [KEYS.escape], clearDraft: [KEYS.ctrlC] },
  commands: { clear: "/new", quit: "/quit" },
};
