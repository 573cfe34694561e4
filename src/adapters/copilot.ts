import { homedir } from "node:os";
import { basename, join } from "node:path";
import { listAt, numberAt, readJsonLines, readText, textAt } from "../base/json";
import type { Environment } from "../base/shell";
import { KEYS } from "../tmux/input";
import {
  type Adapter,
  HOOK_COMMAND,
  type Launching,
  type LaunchRequest,
  type Report,
  type Session,
  type Transcript,
  type Usage,
} from "./adapter";
import { answerMenu, numberedChoices } from "./menu";
import { bottom, isRule, type Reading, reading, type Screen } from "./screen";
import { limitTools, type ToolNames } from "./tools";
import { type TurnError, timeOf, turnError } from "./trouble";
import { hasFlag } from "./user-flags";

// With these spellings the payload names its event. SessionStart is of no use: it waits for the first prompt.
const HOOKS = Object.fromEntries(
  ["UserPromptSubmit", "Stop"].map((event) => [event, [{ type: "command", bash: HOOK_COMMAND }]]),
);

// Which of the tools for editing it has depends on the model.
const TOOLS: ToolNames = {
  shell: ["bash", "read_bash", "stop_bash", "list_bash"],
  read: ["view"],
  grep: ["grep", "rg"],
  glob: ["glob"],
  list: ["view"],
  edit: ["edit", "apply_patch"],
  write: ["create", "apply_patch"],
  fetch: ["web_fetch"],
  search: ["web_search"],
  todo: ["sql"],
  subagent: ["task", "read_agent", "list_agents", "write_agent"],
  skill: ["skill"],
  question: ["ask_user"],
};
const INSTRUCTIONS = "muster-instructions";

const configFolder = (env: Environment): string => env.COPILOT_HOME || join(env.HOME || homedir(), ".copilot");

function permissionsOf({ permissions, userWords, env }: LaunchRequest): Launching {
  if (hasFlag(userWords, "--allow-all", "--yolo")) return { args: [] };
  if (permissions === "auto") return { args: ["--allow-all"] };
  // Its rules cannot tell mu's verbs apart, and `mu agent spawn --command` would run anything unasked.
  const warnings = hasFlag(userWords, "--allow-tool", "--allow-all-tools")
    ? []
    : ["Copilot CLI can allow all of mu or none, so it will ask before a worker's mu commands too"];
  if (/"defaultPermissionMode"\s*:\s*"(?!manual")/.test(readText(join(configFolder(env), "settings.json")) ?? ""))
    warnings.push("your defaultPermissionMode lets Copilot CLI act without asking, and no flag overrides it");
  return { args: [], env: { COPILOT_ALLOW_ALL: "false" }, warnings };
}

function instruct({ folder, env, userWords, instructions }: LaunchRequest): Launching {
  const given = env.COPILOT_CUSTOM_INSTRUCTIONS_DIRS;
  // An agent that another one spawns inherits the variable, and must not take on the other's role.
  const theirs = given?.split(",").filter((path) => path && basename(path) !== INSTRUCTIONS) ?? [];
  if (!instructions) return { args: [], env: given ? { COPILOT_CUSTOM_INSTRUCTIONS_DIRS: theirs.join(",") } : {} };
  return {
    args: [],
    env: { COPILOT_CUSTOM_INSTRUCTIONS_DIRS: [...theirs, join(folder, INSTRUCTIONS)].join(",") },
    files: {
      [join(INSTRUCTIONS, ".github", "instructions", "role.instructions.md")]:
        `---\napplyTo: "**"\n---\n${instructions}`,
    },
    warnings: [
      hasFlag(userWords, "--no-custom-instructions") && "--no-custom-instructions turns its role's instructions off",
      folder.includes(",") && "a comma in the state folder's path keeps Copilot CLI from its role's instructions",
    ].flatMap((warning) => warning || []),
  };
}

function toolFlags(request: LaunchRequest): Launching {
  const { only, off, warnings } = limitTools(request, TOOLS);
  if (!only) return { args: off.length > 0 ? [`--excluded-tools=${off.join(",")}`, "--deny-tool=write"] : [] };
  if (hasFlag(request.userWords, "--available-tools"))
    return { args: [], warnings: ["its own --available-tools is used, and not its role's tools"] };
  return { args: [`--available-tools=${only.join(",")}`], warnings };
}

function launch(request: LaunchRequest): Launching {
  const { folder, userWords, model, resume } = request;
  const [permissions, instructed, limited] = [permissionsOf(request), instruct(request), toolFlags(request)];
  return {
    env: { ...permissions.env, ...instructed.env },
    warnings: [permissions, instructed, limited].flatMap(({ warnings = [] }) => warnings),
    args: [
      ...permissions.args,
      ...limited.args,
      ...(model && !hasFlag(userWords, "--model") ? ["--model", model] : []),
      ...(resume?.id && !hasFlag(userWords, "--resume", "-r", "--continue", "--session-id")
        ? [`--resume=${resume.id}`]
        : []),
      ...["--plugin-dir", join(folder, "plugin")],
    ],
    files: {
      ...instructed.files,
      "plugin/plugin.json": JSON.stringify({ name: "muster", hooks: "hooks.json" }),
      "plugin/hooks.json": JSON.stringify({ version: 1, hooks: HOOKS }),
    },
  };
}

function readScreen({ lines }: Screen): Reading {
  // An answer is indented, so a frame or a rule in the first column is Copilot's own.
  if (/^╰─+╯$/.test(bottom(lines, 1)[0] ?? "")) return reading("dialog", "a framed question in place of the input box");
  const end = lines.findLastIndex(isRule);
  const start = lines.slice(0, Math.max(end, 0)).findLastIndex(isRule);
  const box = lines.slice(start + 1, end);
  if (start < 0 || !/^([❯!]| {2}\S)/.test(box[0] ?? "")) {
    if (/\besc (to )?(cancel|close|back)/i.test(bottom(lines, 2).join(" "))) return reading("dialog", "a menu");
    return reading(bottom(lines, 2).length < 2 ? "starting" : "unknown", "no input box", lines);
  }
  const [above, status] = [lines.slice(0, start), lines.slice(end + 1).join(" ")];
  const draft = box.join("\n").replace(/^❯/, "");
  if (/^ ?\S Loading\b/.test(status)) return reading("starting", "it is loading its plugins and hooks", above, draft);
  if (/^ ?[○◎◉●∙] |\besc (esc |again )?(to )?(interrupt|cancel|stop)/.test(status))
    return reading("busy", "a spinner below the input box", above, draft);
  return reading("idle", "the input box, with no spinner", above, draft);
}

function usageOf(event: unknown): Usage {
  const tokens = (kind: string): number => numberAt(event, `data.usage.${kind}Tokens`);
  const cached = tokens("cacheRead") + tokens("cacheWrite");
  const at = Date.parse(textAt(event, "timestamp") ?? "");
  return { at, input: tokens("input") - cached, output: tokens("output"), cached };
}

const errorOf = (event: unknown): TurnError =>
  turnError(textAt(event, "data.message"), {
    // Its type `quota` is a month's allowance, which only money brings back sooner.
    kind: textAt(event, "data.errorType") === "quota" ? "auth" : undefined,
    body: textAt(event, "data.errorType"),
    status: numberAt(event, "data.statusCode"),
    at: timeOf(event),
  });

export const eventsPath = ({ id }: Session, env: Environment): string | null =>
  id && join(configFolder(env), "session-state", id, "events.jsonl");

function readEvents(path: string | null): Transcript | undefined {
  const events = readJsonLines(path);
  if (!events) return undefined;
  const usage = events.filter((event) => textAt(event, "type") === "session.usage_record").map(usageOf);
  // Only a subagent's events name their agent.
  const last = events.findLast(
    (event) =>
      /^(user\.message|assistant\.message|session\.error|abort)$/.test(textAt(event, "type") ?? "") &&
      !textAt(event, "agentId"),
  );
  if (textAt(last, "type") === "session.error") return { error: errorOf(last), usage };
  const isFinal = textAt(last, "type") === "assistant.message" && listAt(last, "data.toolRequests").length === 0;
  const prompt = events.findLast((event) => textAt(event, "type") === "user.message" && !textAt(event, "agentId"));
  return {
    answer: isFinal ? textAt(last, "data.content") : undefined,
    lastPrompt: textAt(prompt, "data.content"),
    usage,
  };
}

function readHook(payload: unknown): Report | undefined {
  // Only Stop names the transcript, and one conversation must not be recorded in two ways.
  const session = { id: textAt(payload, "session_id") ?? null, transcript: null };
  const name = textAt(payload, "hook_event_name");
  if (name === "UserPromptSubmit") return { event: "prompt", text: textAt(payload, "prompt"), session };
  if (name !== "Stop") return undefined;
  const { answer, lastPrompt } = readEvents(textAt(payload, "transcript_path") ?? null) ?? {};
  return { event: "idle", text: answer, lastPrompt, session };
}

export const copilot: Adapter = {
  key: "copilot",
  npmPackage: "@github/copilot",
  testedVersion: "1.0.102",
  launch,
  readScreen,
  readHook,
  readTranscript: (session, env) => readEvents(eventsPath(session, env)),
  // The space closes the list that a final @name opens, and keeps a final backslash from starting a new line.
  prepare: (text) => `${text} `,
  // Of a paste over 20 KiB, it gives the model only the name of a file.
  maxPasteBytes: 20_000,
  steersSilently: true,
  answerDialog({ lines }, isYes) {
    const keys = answerMenu(numberedChoices(lines), isYes);
    // Picking its "No" opens a field for a reason.
    return keys && !isYes ? [KEYS.escape] : keys;
  },
  // It exits on a no.
  readTrust: () => true,
  keys: { stop: [KEYS.escape, KEYS.escape], clearDraft: [KEYS.ctrlC] },
  commands: { clear: "/clear", quit: "/exit" },
};
