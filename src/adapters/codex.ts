import { createHash } from "node:crypto";
import { join } from "node:path";
import { numberAt, parseJson, readJsonLines, readText, textAt, valueAt } from "../base/json";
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
import { answerMenu, keysToPick, numberedChoices } from "./menu";
import { bottom, isRule, type Reading, reading, type Screen } from "./screen";
import { fromEpochSeconds, type TurnError, timeOf, turnError } from "./trouble";
import { hasFlag, valuesOfFlag } from "./user-flags";

const HOOKS = [
  { event: "UserPromptSubmit", id: "user_prompt_submit", timeout: 60 },
  { event: "Stop", id: "stop", timeout: 60 },
  // Codex gives this one no longer.
  { event: "Interrupt", id: "interrupt", timeout: 3 },
];

const overridesOf = (words: string[], key: string): string[] =>
  valuesOfFlag(words, "-c", "--config").flatMap((pair) => {
    const [name, ...value] = pair.split("=");
    return name?.trim() === key ? value.join("=").trim() : [];
  });

/**
 * Codex runs a hook once its hash is on record. Giving the hashes of ours trusts them for this launch alone, and
 * leaves the user's own to its review. Should a release hash them otherwise, it asks, and `agent approve` answers.
 */
function hookFlags(userWords: string[]): string[] {
  const trusted = HOOKS.map(({ id, timeout }) => {
    const identity = { event_name: id, hooks: [{ async: false, command: HOOK_COMMAND, timeout, type: "command" }] };
    const hash = createHash("sha256").update(JSON.stringify(identity)).digest("hex");
    return `"/<session-flags>/config.toml:${id}:0:0"={trusted_hash="sha256:${hash}"}`;
  });
  const hooks = HOOKS.map(({ event, timeout }) => {
    const ours = `{hooks=[{type="command",command=${JSON.stringify(HOOK_COMMAND)},timeout=${timeout}}]}`;
    const theirs = overridesOf(userWords, `hooks.${event}`).at(-1) ?? "[]";
    return `hooks.${event}=[${ours},${theirs.slice(1)}`;
  });
  const alsoTrusted = overridesOf(userWords, "hooks.state").at(-1)?.slice(1, -1).trim() || [];
  return [...hooks, `hooks.state={${trusted.concat(alsoTrusted).join(",")}}`].flatMap((pair) => ["-c", pair]);
}

/** How a text that the user's profile or config file sets, outside any table, begins. */
function configured(key: string, { env, userWords }: LaunchRequest): string | undefined {
  const home = env.CODEX_HOME ?? join(env.HOME ?? "", ".codex");
  return [...valuesOfFlag(userWords, "-p", "--profile").map((name) => `${name}.config.toml`), "config.toml"]
    .map((file) => readText(join(home, file))?.split(/^\s*\[/m)[0] ?? "")
    .flatMap((text) => new RegExp(`^\\s*${key}\\s*=\\s*["']([\\w-]*)`, "m").exec(text)?.[1] ?? [])[0];
}

const tomlText = (text: string): string => JSON.stringify(text).replaceAll("\x7f", "\\u007f");

/** Its own read-only sandbox would keep mu from its state. This one lets it write there, and not to its own folder. */
function readOnlySandbox({ cwd, writable }: LaunchRequest): string[] {
  const access = new Map([
    [":root", "read"],
    ...[":tmpdir", ":slash_tmp", ...writable].map((path) => [path, "write"] as const),
    [cwd, "read"],
  ]);
  const table = [...access].map(([path, mode]) => `${tomlText(path)}="${mode}"`).join(",");
  return ["-c", 'default_permissions="muster"', "-c", `permissions.muster.filesystem={${table}}`];
}

function instruct(request: LaunchRequest): Pick<Required<Launching>, "args" | "warnings"> {
  const [{ instructions, userWords }, key] = [request, "developer_instructions"];
  if (!instructions) return { args: [], warnings: [] };
  if (overridesOf(userWords, key).length > 0)
    return { args: [], warnings: [`its own ${key} are used, and not its role's`] };
  return {
    args: ["-c", `${key}=${tomlText(instructions)}`],
    warnings:
      configured(key, request) === undefined ? [] : [`its role's instructions replace the ${key} of your config`],
  };
}

function permissionFlags(request: LaunchRequest): Pick<Required<Launching>, "args" | "warnings"> {
  const { userWords, permissions, writable, isSandboxed } = request;
  const isAuto = permissions === "auto";
  // In mu's sandbox the folder is read-only whatever Codex does.
  const isReadOnly = request.isReadOnly && !isSandboxed;
  const stillEdits = isReadOnly ? ["its own sandbox flag is used, so it can still edit"] : [];
  if (hasFlag(userWords, "--dangerously-bypass-approvals-and-sandbox", "--yolo"))
    return { args: [], warnings: stillEdits };
  const isReviewed = hasFlag(userWords, "--approve-for-me");
  const hasPolicy =
    isReviewed ||
    hasFlag(userWords, "-a", "--ask-for-approval") ||
    overridesOf(userWords, "approval_policy").length > 0;
  const given = isReviewed
    ? "workspace-write"
    : (valuesOfFlag(userWords, "-s", "--sandbox").at(-1) ?? overridesOf(userWords, "sandbox_mode").at(-1));
  // It asks only to leave its sandbox, so `ask` needs one. A stricter one that the user chose stays.
  const toAsk = configured("sandbox_mode", request) === "read-only" ? "read-only" : "workspace-write";
  const usual = isAuto || isSandboxed ? "danger-full-access" : toAsk;
  const sandbox = given?.replace(/["']/g, "") ?? (isReadOnly ? undefined : usual);
  return {
    args: [
      ...(hasPolicy ? [] : ["-a", isAuto ? "never" : "on-request"]),
      ...(sandbox && !given ? ["-s", sandbox] : []),
      ...(sandbox ? [] : readOnlySandbox(request)),
      ...(sandbox === "workspace-write" ? writable.flatMap((folder) => ["--add-dir", folder]) : []),
    ],
    warnings: [
      isAuto && hasPolicy && "its own approval flag is used, and not --permissions auto",
      ...(sandbox && sandbox !== "read-only" ? stillEdits : []),
      isSandboxed &&
        !isAuto &&
        !given &&
        "Codex asks only to leave its own sandbox, which is off in mu's, so it will not ask",
      isSandboxed &&
        sandbox !== "danger-full-access" &&
        "its own sandbox flag is used, which keeps its commands from mu",
      sandbox === "read-only" && "its sandbox is read-only, so mu's commands and git commit need approval to leave it",
    ].flatMap((warning) => warning || []),
  };
}

function launch(request: LaunchRequest): Launching {
  const { userWords, model, tools, resume } = request;
  const instructed = instruct(request);
  const { args, warnings } = permissionFlags(request);
  const hasModel = hasFlag(userWords, "-m", "--model");
  const hooks = hookFlags(userWords);
  // The last value of a key counts, and ours hold the user's.
  const goLast = valuesOfFlag(userWords, "-c", "--config").length > 0 && !userWords.includes("--");
  return {
    args: [
      ...(resume?.id ? ["resume", resume.id] : []),
      // The shared server would run every agent's commands with the first agent's identity.
      ...(hasFlag(userWords, "--no-daemon") ? [] : ["--no-daemon"]),
      // A login shell may reset PATH, and so lose the mu command.
      ...(overridesOf(userWords, "allow_login_shell").length > 0 ? [] : ["-c", "allow_login_shell=false"]),
      ...(model && !hasModel ? ["-m", model] : []),
      ...args,
      ...instructed.args,
      ...(goLast ? [] : hooks),
    ],
    finalArgs: goLast ? hooks : [],
    warnings: [
      ...warnings,
      ...instructed.warnings,
      ...(model && hasModel ? [`its own --model is used, and not ${model}`] : []),
      ...(tools ? ["Codex takes no list of tools, so its role's list decides only whether it may edit"] : []),
    ],
  };
}

// What the model writes is indented, so only Codex itself draws in the first column.
const SELECTED_ROW = /^[›>] \d+\. /;
const DIALOG_HINT = /\b(press enter to|enter (to )?(confirm|continue|select)|esc (to )?(back|cancel|close))\b/i;
const LOGO_ROW = /^[ ⠀-⣿]+$/;

function findBox(lines: string[]): { start: number; end: number } | undefined {
  const start = lines.findLastIndex((line, row) => /^[›!]( |$)/.test(line) && isRule(lines[row - 1] ?? ""));
  const end = lines.findIndex((line, row) => row > start && isRule(line));
  return start < 0 || end < 0 ? undefined : { start, end };
}

function readScreen({ lines, styled, title, cursor }: Screen): Reading {
  const box = findBox(lines);
  if (!box) {
    const hasMenu = SELECTED_ROW.test(lines.findLast((line) => /^[›>]/.test(line)) ?? "");
    if (hasMenu || /^\[ . \] Action Required/.test(title) || DIALOG_HINT.test(bottom(lines, 2).join(" ")))
      return reading("dialog", "a dialog in place of the input box");
    return reading(title.includes(" | ") ? "unknown" : "starting", "no input box", lines);
  }
  const body = lines.slice(0, box.start - 1).filter((line) => !LOGO_ROW.test(line));
  const footer = lines.slice(box.end + 1).filter(Boolean);
  const typed = lines.slice(box.start, box.end).join("\n").replace(/^›/, "");
  const isDim = /›.*\[(\d;)*2m/.test(styled[box.start] ?? "") || typed === " Ask Codex to do anything";
  const draft = isDim && cursor.x === 2 ? "" : typed;
  // It spins while it starts too, when there is neither a thread's name nor a prompt.
  const hasThread = title.includes(" | ") || body.some((line) => /^[›•◦] /.test(line));
  if (/^[⠁-⣿] /.test(title)) return reading(hasThread ? "busy" : "starting", "a spinner in the title", body, draft);
  if (/(^ +|· )esc to i/.test(footer.at(-1) ?? ""))
    return reading("busy", '"esc to interrupt" under the input box', body, draft);
  // The box is drawn before the session is up, and a start-up dialog may yet take its place.
  if (!hasThread && footer.length < 2 && /^ *(\? for shortcuts)?$/.test(footer[0] ?? ""))
    return reading("starting", "an input box with no session behind it", body, draft);
  return reading("idle", "the input box, with no sign of work", body, draft);
}

function answerDialog({ lines }: Screen, isYes: boolean): string[] | undefined {
  const choices = numberedChoices(lines);
  const rowOf = (label: RegExp): number => choices.findIndex((choice) => label.test(choice.label));
  const trustAll = rowOf(/^Trust all/);
  if (trustAll >= 0) return keysToPick(choices, isYes ? trustAll : rowOf(/^Continue without/));
  // The other row of the trust dialog leads to a list of sessions, where an agent is of no use.
  if (!isYes && rowOf(/^Trust and continue/) >= 0) return [KEYS.ctrlC];
  // In a small pane the last choice is out of sight.
  if (!isYes && rowOf(/^Yes, proceed/) >= 0) return [KEYS.escape];
  return answerMenu(choices, isYes);
}

function readHook(payload: unknown): Report | undefined {
  if (textAt(payload, "agent_id")) return undefined;
  const session = { id: textAt(payload, "session_id") ?? null, transcript: textAt(payload, "transcript_path") ?? null };
  switch (textAt(payload, "hook_event_name")) {
    case "UserPromptSubmit":
      return { event: "prompt", text: textAt(payload, "prompt"), session };
    case "Stop":
      return { event: "idle", text: textAt(payload, "last_assistant_message"), session };
    case "Interrupt":
      return { event: "idle", session };
    default:
      return undefined;
  }
}

/** A count is written again when only the rate limits have changed, and then its running total is the same. */
function usageOf(entries: unknown[]): Usage[] {
  const totalOf = (entry: unknown): number => numberAt(entry, "payload.info.total_token_usage.total_tokens");
  return entries
    .filter((entry) => textAt(entry, "payload.type") === "token_count" && totalOf(entry) > 0)
    .filter((entry, index, counts) => totalOf(entry) !== totalOf(counts[index - 1]))
    .map((entry) => {
      const call = valueAt(entry, "payload.info.last_token_usage");
      const cached = numberAt(call, "cached_input_tokens") + numberAt(call, "cache_write_input_tokens");
      return {
        at: Date.parse(textAt(entry, "timestamp") ?? ""),
        input: numberAt(call, "input_tokens") - cached,
        output: numberAt(call, "output_tokens"),
        cached,
      };
    });
}

/** The latest reset of the windows that are used up. Its message has the time too, but with no zone and no seconds. */
function resetOf(entries: unknown[]): number | undefined {
  const counted = entries.findLast((entry) => valueAt(entry, "payload.rate_limits"));
  const windows = ["primary", "secondary"].map((name) => valueAt(counted, `payload.rate_limits.${name}`));
  const usedUp = windows.filter((window) => numberAt(window, "used_percent") >= 100);
  return fromEpochSeconds(Math.max(0, ...usedUp.map((window) => numberAt(window, "resets_at"))));
}

function errorOf(end: unknown, entries: unknown[]): TurnError | undefined {
  const text = textAt(end, "payload.error.message") ?? textAt(end, "payload.error");
  if (!text) return undefined;
  const message = textAt(parseJson(text), "error.message") ?? text;
  // Its code for a limit is also its code for no credit, so the words come first.
  const body = `${text} ${textAt(end, "payload.error.codex_error_info") ?? ""}`;
  return turnError(message, { body, resetsAt: resetOf(entries), at: timeOf(end) });
}

function readTranscript({ transcript }: Session): Transcript | undefined {
  const entries = readJsonLines(transcript);
  if (!entries) return undefined;
  const last = entries.findLast((entry) => /^(task_started|task_complete)$/.test(textAt(entry, "payload.type") ?? ""));
  const error = errorOf(last, entries);
  const outcome = error ? { error } : { answer: textAt(last, "payload.last_agent_message") };
  return { ...outcome, usage: usageOf(entries) };
}

export const codex: Adapter = {
  key: "codex",
  npmPackage: "@openai/codex",
  testedVersion: "0.177.3",
  launch,
  readScreen,
  readHook,
  readTranscript,
  // After a final `$word` or `@word`, Enter would go to a popup.
  prepare: (text) => `${text} `,
  // Its receipt waits for the running tool, however long that takes.
  steersSilently: true,
  answerDialog,
  // After a no it exits, or shows its list of sessions in place of an input box.
  readTrust: () => true,
  keys: { stop: [KEYS.escape], clearDraft: [KEYS.ctrlC] },
  commands: { clear: "/clear", quit: "/quit" },
};
