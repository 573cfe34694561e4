import { homedir } from "node:os";
import { basename, dirname, join } from "node:path";
import { listAt, numberAt, parseJson, readJsonLines, readText, textAt, valueAt } from "../base/json";
import type { Environment } from "../base/shell";
import { KEYS } from "../tmux/input";
import {
  type Adapter,
  allowedCommands,
  HOOK_COMMAND,
  type Launching,
  type LaunchRequest,
  type LimitWait,
  type Report,
  type Session,
  type Transcript,
  type Usage,
} from "./adapter";
import { answerMenu, numberedChoices, withoutBrackets } from "./menu";
import { bottom, isRule, type Reading, reading, type Screen, withoutScrollBar } from "./screen";
import { isObject, mergeSettings } from "./settings";
import { limitTools, type ToolNames } from "./tools";
import { timeOf, turnError } from "./trouble";
import { isTrustedIn } from "./trust-file";
import { hasFlag } from "./user-flags";

// Qwen Code has no flag for hooks, but a variable names its file of system defaults. Hooks and rules in that file are
// added to the user's, and any other setting of the user's wins over it.
const DEFAULTS = "muster-defaults.json";
const SYSTEM_FOLDER = process.platform === "darwin" ? "/Library/Application Support/QwenCode" : "/etc/qwen-code";

// Qwen Code would put each $NAME's value into the line unquoted, so the shell looks the variables up instead.
// QWEN_CODE is set in its shell tool: a Qwen Code that the agent runs there inherits these hooks, and must not report.
const HOOK = `printenv QWEN_CODE >/dev/null || ${HOOK_COMMAND.replace("$MU_BIN", "$(printenv MU_BIN)")}`;
const HOOKS = Object.fromEntries(
  ["SessionStart", "UserPromptSubmit", "Stop", "StopFailure"].map((event) => [
    event,
    [{ hooks: [{ type: "command", name: "muster", command: HOOK }] }],
  ]),
);

const TOOLS: ToolNames = {
  shell: ["run_shell_command"],
  read: ["read_file"],
  grep: ["grep_search"],
  glob: ["glob"],
  list: ["list_directory"],
  edit: ["edit", "notebook_edit"],
  write: ["write_file"],
  fetch: ["web_fetch"],
  search: ["web_search"],
  todo: ["todo_write"],
  subagent: ["agent"],
  skill: ["skill"],
  question: ["ask_user_question"],
};

/** The path of the system defaults that Qwen Code would read without mu. */
function usersDefaults(env: Environment): string {
  const named = env.QWEN_CODE_SYSTEM_DEFAULTS_PATH;
  // An agent that another one spawns inherits that agent's file, with its role's limits in it.
  const own = named && basename(named) === DEFAULTS ? env.MU_QWEN_DEFAULTS : named;
  const system = env.QWEN_CODE_SYSTEM_SETTINGS_PATH;
  return own || join(system ? dirname(system) : SYSTEM_FOLDER, "system-defaults.json");
}

function trustFile(env: Environment): string {
  const config = (env.QWEN_HOME || "~/.qwen").replace(/^~(?=\/|$)/, () => env.HOME || homedir());
  return env.QWEN_CODE_TRUSTED_FOLDERS_PATH || join(config, "trustedFolders.json");
}

const STRING_OR_COMMENT = /("(?:\\.|[^"\\])*")|\/\/.*|\/\*[\s\S]*?\*\//g;

const readSettings = (path: string): unknown => parseJson((readText(path) ?? "{}").replace(STRING_OR_COMMENT, "$1"));

function launch(request: LaunchRequest): Launching {
  const { folder, env, userWords, model, permissions, instructions, resume } = request;
  const limits = limitTools(request, TOOLS);
  const isAuto = permissions === "auto";
  const path = usersDefaults(env);
  const theirs = readSettings(path);
  const ours = {
    hooks: HOOKS,
    permissions: { allow: allowedCommands(request).flatMap((command) => [`Bash(${command})`, `Bash(${command} *)`]) },
    tools: { disabled: limits.off },
    // This survey opens at random after a turn, and takes a digit for its answer.
    ui: { enableUserFeedback: false },
  };
  const hasMode = hasFlag(userWords, "--approval-mode", "--yolo", "-y");
  const hasModel = hasFlag(userWords, "--model", "-m");
  // Given this flag twice, it never finishes starting.
  const hasPrompt = hasFlag(userWords, "--append-system-prompt");
  const hasSession = hasFlag(userWords, "--resume", "-r", "--continue", "-c", "--session-id");
  return {
    args: [
      ...(hasMode ? [] : [`--approval-mode=${isAuto ? "yolo" : "default"}`]),
      ...(model && !hasModel ? ["--model", model] : []),
      ...(instructions && !hasPrompt ? [`--append-system-prompt=${instructions}`] : []),
      ...(resume?.id && !hasSession ? ["--resume", resume.id] : []),
    ],
    env: { QWEN_CODE_SYSTEM_DEFAULTS_PATH: join(folder, DEFAULTS), MU_QWEN_DEFAULTS: path },
    files: { [DEFAULTS]: JSON.stringify(mergeSettings(theirs, ours)) },
    warnings: [
      theirs === undefined && `${path} is not JSON, so its settings are left out`,
      isAuto && hasMode && "its own permission flag is used, and not --permissions auto",
      model && hasModel && `its own --model is used, and not ${model}`,
      instructions && hasPrompt && "its own --append-system-prompt is used, and not its role's instructions",
      hasFlag(userWords, "--bare", "--safe-mode") &&
        "its arguments turn mu's settings off: no message gets a receipt, and limits on tools are not applied",
      !request.isSandboxed &&
        (hasFlag(userWords, "--sandbox", "-s") || /^(?!false$|0$)./.test(env.QWEN_SANDBOX ?? "")) &&
        "Qwen Code's sandbox may keep its hooks from reaching mu, and then no message is confirmed",
      ...limits.warnings,
    ].flatMap((warning) => warning || []),
  };
}

// The conversation is indented, so only the input box has a sign in the first column.
const INPUT_LINE = /^[>*!]( |$)/;
const COLOUR = /\[(\d+;)*(3[0-8]|9[0-7])[;m]/;

/** The input box stands between two rules, of which the upper may carry the session's name. */
function findBox(lines: string[]): { start: number; end: number } | undefined {
  const start = lines.findLastIndex((line, row) => INPUT_LINE.test(line) && lines[row - 1]?.startsWith("─"));
  const end = lines.findIndex((line, row) => row > start && isRule(line));
  return start < 0 || end < 0 ? undefined : { start, end };
}

/** Its hint, or its guess at the next prompt, has the cursor at its start and a colour, which typed text lacks. */
function showsPlaceholder({ lines, styled, cursor }: Screen, row: number): boolean {
  if (/^. {3}Type your message/.test(lines[row] ?? "")) return true;
  const afterSign = (styled[row] ?? "").replace(/^.*?[>*!]/, "");
  return cursor.y === row && cursor.x === 2 && (COLOUR.test(afterSign) || !styled.some((line) => COLOUR.test(line)));
}

function readWithoutBox({ lines, title }: Screen): Reading {
  const last = bottom(lines, 2);
  if (title.startsWith("✳") || last.some((line) => /^ {2}\S+ +Waiting for user conf/.test(line)))
    return reading("dialog", "it waits for a confirmation");
  // Its banner is framed too, and its warnings from the first column.
  const isFramed = /^ +[╰└]─/.test(last.at(-1) ?? "");
  if (isFramed && lines.some((line) => /^ +│ +(›|.*\b(Esc|Enter) to |.*\(esc\))/.test(line)))
    return reading("dialog", "a framed question in place of the input box");
  const isStarting =
    !title.includes("Qwen") || last.some((line) => / (Initializing|is restarting .*)\.\.\.$/.test(line));
  return reading(isStarting ? "starting" : "unknown", "no input box", lines);
}

function readScreen(screen: Screen): Reading {
  const { lines, title } = screen;
  const box = findBox(lines);
  if (!box) return readWithoutBox(screen);
  // A zero-width space holds the cursor's place.
  const text = lines.slice(box.start, box.end).join("\n").replaceAll("\u200b", "");
  // In shell mode a message would run as a command, so the mode counts as a draft.
  const draft = (text.startsWith("!") ? "!" : "") + (showsPlaceholder(screen, box.start) ? "" : text.slice(1));
  // The scroll bar comes and goes by itself.
  const above = lines.slice(0, box.start - 1).map(withoutScrollBar);
  const hasSpinner = bottom(above, 4).some((line) => /^ {2}(\S.*)?\(\d.* · esc to cancel\)$/.test(line));
  if (/^[◐◑◒◓]/.test(title) || hasSpinner || lines.slice(box.end).some((line) => line.startsWith("  Enter to steer")))
    return reading("busy", "its title, spinner or footer says that it is working", above, draft);
  return reading("idle", "the input box, with no spinner", above, draft);
}

/** It retries a 429 ten times, a minute or more apart, and calls no hook meanwhile. An answer's rows are indented further. */
function readLimitWait(screen: Screen): LimitWait | undefined {
  const { state, body } = readScreen(screen);
  const rows = bottom(body.split("\n"), 8);
  const countdown = rows.findLastIndex((row) => /^ {2}↻ Retrying in /.test(row));
  const failure = rows.findLastIndex((row) => /^ {2}✕ /.test(row));
  if (state !== "busy" || failure < 0 || countdown < failure) return undefined;
  const words = rows.slice(failure, countdown).join(" ").replace(/ +/g, " ");
  const error = turnError(/\[API Error: (.*?)(\] \(Retrying|\] *$|$)/.exec(words)?.[1]);
  return error.kind === "api" ? undefined : { keys: [KEYS.escape], error };
}

/** A dialog is in the last frame, or follows the row that names the tool. The conversation above it is left out. */
function dialogRows({ lines }: Screen): string[] {
  const rows = lines.map(withoutScrollBar);
  const start = rows.findLastIndex((row) => /^ {2,3}[╭┌]─|^ {2}\? \S/.test(row));
  // Under a rule in the frame stand details, which are no part of the question.
  const end = rows.findIndex((row, index) => index > start && /^ +│ ─{10}/.test(row));
  const dialog = rows.slice(start + 1, end < 0 ? undefined : end);
  const question = dialog.findIndex((row) => /^ {3}Allow execution of/.test(row));
  if (question < 0 || !rows[start]?.startsWith("  ? Shell")) return dialog;
  // The command stands unmarked above the question, and `readDialog` looks for one after a dollar sign.
  const command = dialog.slice(0, question).flatMap((row) => row.trim() || []);
  const choices = dialog.findLastIndex((row) => /^ {3}[› ] 1\. /.test(row));
  return [...dialog.slice(question, choices), `$ ${command.join(" ")}`, ...dialog.slice(choices)];
}

function readHook(payload: unknown): Report | undefined {
  if (textAt(payload, "agent_id")) return undefined;
  const session = { id: textAt(payload, "session_id") ?? null, transcript: textAt(payload, "transcript_path") ?? null };
  const [prompt, lastMessage] = [textAt(payload, "prompt"), textAt(payload, "last_assistant_message")];
  switch (textAt(payload, "hook_event_name")) {
    case "SessionStart":
      // A compaction may come in the middle of a turn.
      return textAt(payload, "source") === "compact" ? { session } : { event: "ready", session };
    case "UserPromptSubmit":
      // It is also called for each tool's result, with an empty prompt.
      return prompt ? { event: "prompt", text: prompt, session } : undefined;
    case "Stop":
      return { event: "idle", text: lastMessage, session };
    case "StopFailure": {
      const error = turnError(textAt(payload, "error_details") ?? lastMessage, { body: textAt(payload, "error") });
      return { event: "idle", error, session };
    }
    default:
      return undefined;
  }
}

/** A record of a call to the model, if it is of this kind. A subagent's calls have such records too. */
function callIn(record: unknown, kind: "api_response" | "api_error"): Record<string, unknown> | undefined {
  const event = valueAt(record, "systemPayload.uiEvent");
  return isObject(event) && event["event.name"] === `qwen-code.${kind}` ? event : undefined;
}

function usageOf(record: unknown): Usage[] {
  const call = callIn(record, "api_response");
  if (!call) return [];
  const tokens = (kind: string): number => numberAt(call, `${kind}_token_count`);
  const [at, cached] = [Date.parse(textAt(record, "timestamp") ?? ""), tokens("cached_content")];
  // Some providers count thoughts as output and some beside it, but the total has them once.
  return [
    {
      at,
      input: tokens("input") - cached,
      output: Math.max(tokens("output"), tokens("total") - tokens("input")),
      cached,
    },
  ];
}

function outcomeOf(records: unknown[]): Pick<Transcript, "answer" | "error"> {
  const last = records.findLastIndex((record) => textAt(record, "type") !== "system");
  const parts = listAt(records[last], "message.parts").filter((part) => !valueAt(part, "thought"));
  if (textAt(records[last], "type") === "assistant" && !parts.some((part) => valueAt(part, "functionCall")))
    return { answer: parts.map((part) => textAt(part, "text") ?? "").join("") };
  const failure = records.slice(last + 1).findLast((record) => callIn(record, "api_error"));
  const call = callIn(failure, "api_error");
  const details = { status: numberAt(call, "status_code"), at: timeOf(failure) };
  return { error: call && turnError(textAt(call, "error_message"), details) };
}

function readTranscript({ transcript }: Session): Transcript | undefined {
  const records = readJsonLines(transcript);
  return records && { ...outcomeOf(records), usage: records.flatMap(usageOf) };
}

export const qwen: Adapter = {
  key: "qwen",
  npmPackage: "@qwen-code/qwen-code",
  testedVersion: "0.24.4",
  launch,
  readScreen,
  dialogRows,
  readLimitWait,
  readTrust: (cwd, env) => isTrustedIn(trustFile(env), cwd),
  readHook,
  readTranscript,
  // No hook is called for a message that joins a running turn.
  steersSilently: true,
  // The space closes the list that a final @name opens, and keeps a final backslash from starting a new line.
  prepare: (text) => `${text} `,
  answerDialog: ({ lines }, isYes) =>
    answerMenu(numberedChoices(lines.map(withoutScrollBar)).map(withoutBrackets), isYes),
  keys: { stop: [KEYS.escape], clearDraft: [KEYS.ctrlC] },
  commands: { clear: "/clear", quit: "/quit" },
};
