import { readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { listAt, numberAt, parseJson, readJsonLines, readText, textAt, textOfBlocks, valueAt } from "../base/json";
import { findProcess } from "../base/process-table";
import { type Environment, shellLine } from "../base/shell";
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
import { answerMenu, type Choice, numberedChoices } from "./menu";
import { bottom, isRule, type Reading, reading, type Screen } from "./screen";
import { isObject, mergeSettings } from "./settings";
import { limitTools, type ToolNames } from "./tools";
import { fromEpochSeconds, type TroubleKind, timeOf, turnError } from "./trouble";
import { hasFlag, valuesOfFlag } from "./user-flags";

const REPORTED_EVENTS = ["SessionStart", "UserPromptSubmit", "Stop", "StopFailure"];

// Its own bypass mode opens with a warning dialog and refuses root. So the usual tools are allowed, and a hook says yes
// to the rest. The user's deny rules still hold.
const USUAL_TOOLS = ["Bash", "Read", "Edit", "Write", "NotebookEdit", "WebFetch", "WebSearch"];
const SAY_YES = shellLine([
  "echo",
  JSON.stringify({ hookSpecificOutput: { hookEventName: "PermissionRequest", decision: { behavior: "allow" } } }),
]);

const TOOLS: ToolNames = {
  shell: ["Bash"],
  read: ["Read"],
  grep: ["Grep"],
  glob: ["Glob"],
  list: ["Glob"],
  edit: ["Edit", "NotebookEdit"],
  write: ["Write"],
  fetch: ["WebFetch"],
  search: ["WebSearch"],
  todo: ["TodoWrite"],
  subagent: ["Agent"],
  skill: ["Skill"],
  question: ["AskUserQuestion"],
};

function ownSettings(isAuto: boolean, request: LaunchRequest, denied: string[]): object {
  const allowed = allowedCommands(request);
  const hook = (command: string): object[] => [{ hooks: [{ type: "command", command }] }];
  return {
    hooks: {
      ...Object.fromEntries(REPORTED_EVENTS.map((event) => [event, hook(HOOK_COMMAND)])),
      PermissionRequest: hook(isAuto ? SAY_YES : HOOK_COMMAND),
    },
    permissions: { allow: isAuto ? USUAL_TOOLS : allowed.map((command) => `Bash(${command}:*)`), deny: denied },
    // This has an effect only where the user has turned its sandbox on.
    sandbox: request.isSandboxed ? { enabled: false } : { filesystem: { allowWrite: request.writable } },
  };
}

const readUsersFile = (path: string, { cwd, env }: LaunchRequest): string | undefined =>
  readText(
    resolve(
      cwd,
      path.replace(/^(~|\$HOME|\$\{HOME\})(?=\/)/, () => env.HOME ?? "~"),
    ),
  );

const readSettings = (jsonOrPath: string, request: LaunchRequest): unknown =>
  parseJson(jsonOrPath) ?? parseJson(readUsersFile(jsonOrPath, request) ?? "");

/** It takes one addition to its system prompt, as a text or as a file. So ours holds the user's, in their form. */
function instruct(request: LaunchRequest): Launching {
  const { instructions, userWords, folder } = request;
  if (!instructions) return { args: [] };
  const [flag, file] = ["--append-system-prompt", "instructions.md"];
  const [text, path] = [flag, `${flag}-file`].map((name) => valuesOfFlag(userWords, name).at(-1));
  const ours = [`${flag}-file`, join(folder, file)];
  if (text === undefined && path === undefined) return { args: ours, files: { [file]: instructions } };
  if (userWords.includes("--"))
    return { args: [], warnings: [`its own ${flag} is used, and not its role's instructions`] };
  const both = `${text ?? readUsersFile(path ?? "", request) ?? ""}\n\n${instructions}`;
  return { args: [], finalArgs: text === undefined ? ours : [`${flag}=${both}`], files: { [file]: both } };
}

function launch(request: LaunchRequest): Launching {
  const { folder, userWords, model, permissions, resume } = request;
  const hasMode = hasFlag(userWords, "--permission-mode", "--dangerously-skip-permissions");
  const hasModel = hasFlag(userWords, "--model");
  const isAuto = permissions === "auto";
  // Only the last --settings counts, so ours comes last and holds the user's.
  const given = valuesOfFlag(userWords, "--settings").at(-1);
  const theirs = given === undefined ? {} : readSettings(given, request);
  const canMerge = given !== undefined && isObject(theirs) && !userWords.includes("--");
  const settings = ["--settings", join(folder, "settings.json")];
  const areHooksOff = hasFlag(userWords, "--bare", "--safe-mode") || valueAt(theirs, "disableAllHooks") === true;
  const instructed = instruct(request);
  const { only, off, warnings } = limitTools(request, TOOLS, (tool) => /^([A-Z]|mcp__)/.test(tool));
  const hasTools = hasFlag(userWords, "--tools");
  const own = ownSettings(isAuto && !hasMode, request, only ? [] : off);
  const unhooked = "so it runs without mu's hooks: no message gets a receipt, and it cannot be resumed";
  return {
    args: [
      ...(given === undefined ? settings : []),
      ...(hasMode ? [] : [`--permission-mode=${isAuto ? "acceptEdits" : "manual"}`]),
      ...(model && !hasModel ? ["--model", model] : []),
      ...instructed.args,
      ...(only && !hasTools ? [`--tools=${only.join(",")}`] : []),
      ...(resume?.id ? ["--resume", resume.id] : []),
    ],
    finalArgs: [...(canMerge ? settings : []), ...(instructed.finalArgs ?? [])],
    files: { "settings.json": JSON.stringify(mergeSettings(theirs, own)), ...instructed.files },
    warnings: [
      isAuto && hasMode && "its own permission flag is used, and not --permissions auto",
      model && hasModel && `its own --model is used, and not ${model}`,
      given !== undefined && !canMerge && `mu cannot add to its --settings, ${unhooked}`,
      given !== undefined &&
        !canMerge &&
        !only &&
        off.length > 0 &&
        "for the same reason its tools for editing stay on",
      ...(only && hasTools ? ["its own --tools is used, and not its role's"] : warnings),
      ...(instructed.warnings ?? []),
      areHooksOff && `its arguments turn hooks off, ${unhooked}`,
    ].flatMap((warning) => warning || []),
  };
}

// What the model writes is indented, so only Claude Code itself draws in the first column.
const INPUT_LINE = /^[❯!](\u00a0|$)/;
const SCROLLED_EDGE = /^─+ [↑↓] \d+ more/;
const SPINNER = /^[·✢✳✶✻✽*] (\S[^·]*…( \(|$)|.*\bretrying in )/i;
const DIALOG_HINT = /\b(esc to (cancel|exit|close|go back)|enter to (confirm|continue|select))\b/i;
const SELECTED_ROW = /^ +❯ (?=\S)/;

/** The input box stands between two rules, of which the upper may carry the session's name. */
function findBox(lines: string[]): { start: number; end: number } | undefined {
  const isUnderEdge = (line: string, edge: string): boolean =>
    edge.startsWith("─") && (INPUT_LINE.test(line) || (SCROLLED_EDGE.test(edge) && edge.includes("↑")));
  const start = lines.findLastIndex((line, row) => isUnderEdge(line, lines[row - 1] ?? ""));
  const end = lines.findIndex((line, row) => row > start && (isRule(line) || SCROLLED_EDGE.test(line)));
  return start < 0 || end < 0 ? undefined : { start, end };
}

/** A placeholder is dim, and the cursor stands at its start. */
function showsPlaceholder({ lines, styled, cursor }: Screen, row: number): boolean {
  const isColourless = styled.every((line) => !/\[(3\d|9\d)[;m]/.test(line));
  const isDim = /\[(\d;)*2m/.test(styled[row] ?? "");
  return cursor.y === row && cursor.x === 2 && lines[row]?.startsWith("❯") === true && (isDim || isColourless);
}

/** Text that is typed while a dialog is open gets a box of its own, under the dialog. */
function endsInDialog(above: string[]): boolean {
  const rows = above.slice(above.findLastIndex((line) => /^[^\s─╌]/.test(line)) + 1);
  return rows.some((line) => /^ [A-Z↑↓]/.test(line)) && numberedChoices(rows).length > 1;
}

function readScreen(screen: Screen): Reading {
  const { lines, title } = screen;
  const box = findBox(lines);
  if (!box) {
    const isDialog = DIALOG_HINT.test(bottom(lines, 3).join(" ").replace(/ +/g, " "));
    if (isDialog || lines.some((line) => SELECTED_ROW.test(line)))
      return reading("dialog", "a dialog in place of the input box");
    return reading(/^[^\w\s] /u.test(title) ? "unknown" : "starting", "no input box", lines);
  }
  const above = lines.slice(0, box.start - 1);
  if (endsInDialog(above)) return reading("dialog", "a dialog above the input box");
  const typed = lines.slice(box.start, box.end).join("\n").replace(/^❯/, "");
  const draft = showsPlaceholder(screen, box.start) ? "" : typed;
  // The row over the box holds notices that come and go by themselves.
  const body = above.at(-1)?.startsWith(" ") ? above.slice(0, -1) : above;
  if (lines.slice(box.end).some((line) => /(^ +|· )esc( to i|[ to]*…)/.test(line)))
    return reading("busy", '"esc to interrupt" under the input box', body, draft);
  if (SPINNER.test(above.findLast((line) => /^\S/.test(line)) ?? ""))
    return reading("busy", "a spinner above the input box", body, draft);
  return reading("idle", "the input box, with no sign of work", body, draft);
}

/** Start-up dialogs have no numbers: their choices are the rows that line up with the selected one. */
function choicesOn(lines: string[]): Choice[] {
  const selected = lines.findLastIndex((line) => SELECTED_ROW.test(line));
  const indent = SELECTED_ROW.exec(lines[selected] ?? "")?.[0].length;
  if (indent === undefined || findBox(lines)) return [];
  const isOutside = (line: string): boolean => !SELECTED_ROW.test(line) && line.search(/\S/) < indent;
  const first = lines.slice(0, selected).findLastIndex(isOutside) + 1;
  const end = [...lines, ""].findIndex((line, row) => row > selected && isOutside(line));
  return lines
    .slice(first, end)
    .filter((line) => line[indent] !== " ")
    .map((line) => ({ label: line.slice(indent).replace(/^\d+\. /, ""), isSelected: SELECTED_ROW.test(line) }));
}

/** With a near reset it counts down under its input box. With a far one it opens a menu, in which two rows cost money. */
function readLimitWait({ lines }: Screen): LimitWait | undefined {
  const box = findBox(lines);
  const isWaiting = box
    ? lines.slice(box.end).some((line) => /^ +Continuing automatically\b/.test(line))
    : choicesOn(lines).some(({ label }) => label.startsWith("Stop and wait for limit"));
  return isWaiting ? { keys: [KEYS.escape] } : undefined;
}

const ERROR_KINDS: Record<string, TroubleKind> = {
  rate_limit: "limit",
  billing_error: "auth",
  authentication_failed: "auth",
};

/** A shell command as it is, and any other tool by its name and what it is aimed at. */
function requestIn(payload: unknown): string {
  const aim = ["file_path", "notebook_path", "url", "query"].map((key) => textAt(payload, `tool_input.${key}`));
  return textAt(payload, "tool_input.command") ?? [textAt(payload, "tool_name"), ...aim].filter(Boolean).join(" ");
}

function readHook(payload: unknown): Report | undefined {
  const session = { id: textAt(payload, "session_id") ?? null, transcript: textAt(payload, "transcript_path") ?? null };
  const lastMessage = textAt(payload, "last_assistant_message");
  switch (textAt(payload, "hook_event_name")) {
    case "SessionStart":
      // A compaction may come in the middle of a turn.
      return textAt(payload, "source") === "compact" ? { session } : { event: "ready", session };
    case "UserPromptSubmit":
      return { event: "prompt", text: textAt(payload, "prompt"), session };
    case "PermissionRequest":
      return { event: "dialog", text: requestIn(payload) };
    case "Stop":
      return { event: "idle", text: lastMessage, session };
    case "StopFailure": {
      // A subagent or a compaction has failed, and the turn goes on.
      if (textAt(payload, "agent_id")) return undefined;
      const code = textAt(payload, "error");
      const kind = ERROR_KINDS[code ?? ""];
      // Only the transcript has the time. If its line is not written yet, a later look at the agent finds it.
      const resetsAt =
        kind === "limit" ? outcomeOf(readJsonLines(session.transcript) ?? []).error?.resetsAt : undefined;
      return { event: "idle", error: turnError(lastMessage ?? code, { kind, resetsAt }), session };
    }
    default:
      return undefined;
  }
}

function filesIn(folder: string, ending: string): string[] {
  try {
    return readdirSync(folder).flatMap((name) => (name.endsWith(ending) ? join(folder, name) : []));
  } catch {
    return [];
  }
}

const isFromModel = (entry: unknown): boolean =>
  textAt(entry, "type") === "assistant" && textAt(entry, "message.model") !== "<synthetic>";

/** Each block of an answer has a line of its own, and each of those repeats the usage. */
const usageOf = (entries: unknown[]): Usage[] =>
  [...new Map(entries.filter(isFromModel).map((entry) => [textAt(entry, "message.id"), entry])).values()].map(
    (entry) => ({
      at: Date.parse(textAt(entry, "timestamp") ?? ""),
      input: numberAt(entry, "message.usage.input_tokens"),
      output: numberAt(entry, "message.usage.output_tokens"),
      cached:
        numberAt(entry, "message.usage.cache_read_input_tokens") +
        numberAt(entry, "message.usage.cache_creation_input_tokens"),
    }),
  );

function outcomeOf(entries: unknown[]): Pick<Transcript, "answer" | "error"> {
  const textOf = (entry: unknown): string => textOfBlocks(listAt(entry, "message.content"));
  const isError = (entry: unknown): boolean => valueAt(entry, "isApiErrorMessage") === true;
  // Tool results and interrupts are user lines too.
  const lastInput = entries.findLastIndex((entry) => textAt(entry, "type") === "user" && !valueAt(entry, "isMeta"));
  const replies = entries.slice(lastInput + 1).filter((entry) => isFromModel(entry) || isError(entry));
  const last = replies.at(-1);
  if (isError(last)) {
    const kind = ERROR_KINDS[textAt(last, "error") ?? ""];
    const resetsAt = fromEpochSeconds(numberAt(last, "quotaLimits.resetsAt"));
    return { error: turnError(textOf(last), { kind, resetsAt, at: timeOf(last) }) };
  }
  if (textAt(last, "message.stop_reason") === "tool_use") return {};
  return { answer: replies.filter(isFromModel).map(textOf).join("") || undefined };
}

function readTranscript({ transcript }: Session): Transcript | undefined {
  const entries = readJsonLines(transcript);
  if (!entries || !transcript) return undefined;
  const ofSubagents = filesIn(join(transcript.replace(/\.jsonl$/, ""), "subagents"), ".jsonl").flatMap(
    (path) => readJsonLines(path) ?? [],
  );
  return { ...outcomeOf(entries), usage: usageOf([...entries, ...ofSubagents]) };
}

/** A draft or a status line hides "esc to interrupt", but each process keeps its status in the config folder. */
function isWorking({ id, transcript }: Session, copied?: Environment): boolean {
  if (!transcript) return false;
  // A copy is new at each launch, so it has no dead process's record, and its pids are those of the sandbox.
  const isAlive = (record: unknown): boolean => Boolean(copied ?? findProcess(numberAt(record, "pid")));
  return filesIn(join(copied?.CLAUDE_CONFIG_DIR ?? join(dirname(transcript), "..", ".."), "sessions"), ".json")
    .map((path) => parseJson(readText(path) ?? ""))
    .filter((record) => textAt(record, "sessionId") === id && textAt(record, "status") === "busy")
    .some(isAlive);
}

export const claude: Adapter = {
  key: "claude",
  npmPackage: "@anthropic-ai/claude-code",
  testedVersion: "2.1.357",
  launch,
  readScreen,
  readHook,
  readTranscript,
  readLimitWait,
  isWorking,
  // After a final backslash, Enter would start a new line. The space is part of the paste, since a long paste counts
  // as the user's request only while nothing is typed beside it.
  prepare: (text) => `${text} `,
  answerDialog({ lines }, isYes) {
    const keys = answerMenu(choicesOn(lines), isYes);
    // In a small pane the last choices may be out of sight.
    return keys ?? (!isYes && answerMenu(choicesOn(lines), true) ? [KEYS.escape] : undefined);
  },
  flashesDialogs: true,
  skillsIn: { folder: ".claude", variable: "CLAUDE_CONFIG_DIR" },
  // It exits on a no.
  readTrust: () => true,
  keys: { stop: [KEYS.escape], clearDraft: [KEYS.ctrlC] },
  commands: { clear: "/clear", quit: "/exit" },
};
