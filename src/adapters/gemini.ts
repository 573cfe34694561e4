import { existsSync, mkdirSync, readdirSync, realpathSync, symlinkSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { listAt, numberAt, readJsonLines, readText, textAt, valueAt } from "../base/json";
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
import { answerMenu, keysToPick, numberedChoices, withoutBrackets } from "./menu";
import { type Reading, reading, type Screen } from "./screen";
import { limitTools, type ToolNames } from "./tools";
import { timeOf, turnError } from "./trouble";
import { isTrustedIn } from "./trust-file";
import { hasFlag } from "./user-flags";

// Gemini has no flag for hooks, and takes an extra settings file only from folders that root owns. So each agent gets
// a home of links to the user's files, with one more extension in it.
const HOME = "gemini-home";
const EXTENSION = "muster";
/** In such a home, the link to the user's own. */
const ORIGIN = "mirror-of";
/** Linked even while absent, so that a log-in made in the pane is kept. */
const LOGIN_FILES = ["oauth_creds.json", "google_accounts.json", "gemini-credentials.json"];

const HOOKS = Object.fromEntries(
  ["SessionStart", "BeforeAgent", "AfterAgent"].map((event) => [
    event,
    [{ hooks: [{ type: "command", name: EXTENSION, command: HOOK_COMMAND }] }],
  ]),
);

// The lowest priority, so that any rule of the user's wins.
const allowing = (commands: string[]): string => `[[rule]]
toolName = "run_shell_command"
commandPrefix = ${JSON.stringify(commands)}
decision = "allow"
priority = 0
`;

const TOOLS: ToolNames = {
  shell: ["run_shell_command"],
  read: ["read_file", "read_many_files"],
  grep: ["grep_search"],
  glob: ["glob"],
  list: ["list_directory"],
  edit: ["replace"],
  write: ["write_file"],
  fetch: ["web_fetch"],
  search: ["google_web_search"],
  todo: ["write_todos"],
  subagent: ["invoke_agent"],
  skill: ["activate_skill"],
  question: ["ask_user"],
};

const denying = (tools: string[]): string =>
  tools.map((tool) => `[[rule]]\ntoolName = "${tool}"\ndecision = "deny"\npriority = 999\n`).join("\n");

/** In a context file an @word names a file to import, unless it stands in code. */
function withoutImports(text: string): string {
  const fence = "`".repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return /(^|\s)@/.test(text) ? `Follow these instructions:\n${fence}\n${text}\n${fence}` : text;
}

function usersHome(env: Environment): string {
  const home = env.GEMINI_CLI_HOME || env.HOME || homedir();
  // An agent that another one spawns inherits a mirror, which it may outlive.
  return existsSync(join(home, ORIGIN)) ? realpathSync(join(home, ORIGIN)) : home;
}

const trustFile = (env: Environment): string =>
  env.GEMINI_CLI_TRUSTED_FOLDERS_PATH || join(usersHome(env), ".gemini", "trustedFolders.json");

/** What is there already stays: Gemini saves a setting by putting a file in place of its link. */
function linkEach(names: string[], from: string, into: string): void {
  mkdirSync(into, { recursive: true, mode: 0o700 });
  const present = readdirSync(into);
  for (const name of new Set(names)) if (!present.includes(name)) symlinkSync(join(from, name), join(into, name));
}

function mirrorHome(home: string, mirror: string): void {
  const [config, extensions] = [".gemini", join(".gemini", "extensions")];
  // Conversations must outlast the agent's folder.
  for (const name of ["tmp", "history"]) mkdirSync(join(home, config, name), { recursive: true });
  const installed = existsSync(join(home, extensions)) ? readdirSync(join(home, extensions)) : [];
  linkEach(
    installed.filter((name) => name !== EXTENSION),
    join(home, extensions),
    join(mirror, extensions),
  );
  linkEach([...readdirSync(join(home, config)), ...LOGIN_FILES], join(home, config), join(mirror, config));
  linkEach([".agents", ".env"], home, mirror);
  if (!existsSync(join(mirror, ORIGIN))) symlinkSync(home, join(mirror, ORIGIN));
}

function permissionsOf({ permissions, userWords, folder, cwd }: LaunchRequest, home: string): Launching {
  const mode = hasFlag(userWords, "--approval-mode", "--yolo", "-y")
    ? []
    : [`--approval-mode=${permissions === "auto" ? "yolo" : "default"}`];
  if (permissions === "auto") return { args: mode };
  const ours = `--policy=${join(folder, "policy.toml")}`;
  if (hasFlag(userWords, "--policy")) return { args: [...mode, ours] };
  // The flag replaces both the user's folder of policies and that setting.
  if ([home, cwd].some((root) => readText(join(root, ".gemini", "settings.json"))?.includes('"policyPaths"')))
    return { args: mode, warnings: ["your settings name policyPaths, so Gemini CLI may ask before each mu command"] };
  return { args: [...mode, `--policy=${join(home, ".gemini", "policies")}`, ours] };
}

function launch(request: LaunchRequest): Launching {
  const { folder, env, userWords, model, instructions, resume } = request;
  const limits = limitTools(request, TOOLS);
  const [home, extension] = [usersHome(env), join(HOME, ".gemini", "extensions", EXTENSION)];
  mirrorHome(home, join(folder, HOME));
  const { args, warnings = [] } = permissionsOf(request, home);
  const hasOwnSandbox = hasFlag(userWords, "--sandbox", "-s") || /^(?!false$|0$)./.test(env.GEMINI_SANDBOX ?? "");
  if (hasOwnSandbox && !request.isSandboxed)
    warnings.push("Gemini CLI's sandbox may keep its hooks from reaching mu, and then no message is confirmed");
  return {
    args: [
      ...args,
      ...(model && !hasFlag(userWords, "--model", "-m") ? ["--model", model] : []),
      ...(resume?.id && !hasFlag(userWords, "--resume", "-r", "--session-id") ? ["--resume", resume.id] : []),
      ...(hasFlag(userWords, "--extensions", "-e") ? [`--extensions=${EXTENSION}`] : []),
    ],
    env: {
      GEMINI_CLI_HOME: join(folder, HOME),
      GEMINI_CLI_TRUSTED_FOLDERS_PATH: trustFile(env),
    },
    files: {
      [join(extension, "gemini-extension.json")]: JSON.stringify({ name: EXTENSION, version: "1.0.0" }),
      [join(extension, "hooks", "hooks.json")]: JSON.stringify({ hooks: HOOKS }),
      "policy.toml": allowing(allowedCommands(request)),
      ...(instructions && { [join(extension, "GEMINI.md")]: withoutImports(instructions) }),
      ...(limits.off.length > 0 && { [join(extension, "policies", "role.toml")]: denying(limits.off) }),
    },
    warnings: [...warnings, ...limits.warnings],
  };
}

const PLACEHOLDER = /^ {2}Type your (message|shell command)/;

function readScreen({ lines, title }: Screen): Reading {
  // The box's edges depend on the terminal's colours, so it is found by its sign.
  const start = lines.findLastIndex((line) => /^ [>*!]( |$)/.test(line));
  const below = lines.slice(start + 1);
  // An earlier prompt is drawn just like the input box, so what counts is what comes last.
  if (below.some((line) => /^ ?╰─+╯$/.test(line))) {
    const frame = lines.slice(
      Math.max(
        0,
        lines.findLastIndex((line) => /^ ?╭/.test(line)),
      ),
    );
    if (frame.some((line) => line.includes("is restarting to apply"))) return reading("starting", "it is restarting");
    const isAsking = frame.some((line) => /^ ?│ +● |\b(Esc|Enter) to /.test(line));
    if (isAsking || title.startsWith("✋")) return reading("dialog", "a framed question in place of the input box");
    return reading("unknown", "a frame in place of the input box", lines);
  }
  if (title.startsWith("✋")) return reading("dialog", "its title asks for action");
  if (start < 0 || below.some((line) => line.startsWith("✦")))
    return reading(/^[◇✦⏲]/.test(title) ? "unknown" : "starting", "no input box", lines);
  const end = below.findIndex((line) => /^ ?\S/.test(line));
  const box = [lines[start], ...(end < 0 ? below : below.slice(0, end))].join("\n");
  const typed = box.slice(3);
  // In shell mode a message would run as a command, so the mode counts as a draft.
  const draft = (box.startsWith(" !") ? "!" : "") + (PLACEHOLDER.test(typed) ? "" : typed);
  const above = lines.slice(0, start);
  // An answer is indented by two columns, and the spinner by one.
  if (/^[✦⏲]/.test(title) || above.slice(-6).some((line) => /^ [⠁-⣿] /.test(line)))
    return reading("busy", "its title or its spinner says that it is working", above, draft);
  return reading("idle", "the input box, with no spinner", above, draft);
}

/** Its banner, tips and warnings fit in so many rows. More are the end of a long answer. */
const MOST_OPENING_ROWS = 24;

function lacksConversation(screen: Screen): boolean {
  const rows = readScreen(screen).body.split("\n").filter(Boolean);
  return rows.length <= MOST_OPENING_ROWS && !rows.some((row) => /^(✦| >) /.test(row));
}

/** Its turn stays open behind this dialog, and no hook is called. Other rows of it may change the model or spend credits. */
function readLimitWait(screen: Screen): LimitWait | undefined {
  if (readScreen(screen).state !== "dialog") return undefined;
  const frame = screen.lines.slice(screen.lines.findLastIndex((line) => /^ ?╭/.test(line)) + 1);
  const [heading = ""] = frame.flatMap((line) => line.replace(/[│\s]+/g, " ").trim() || []);
  const isLimit = heading.startsWith("Usage limit reached");
  if (!isLimit && !heading.startsWith("We are currently experiencing high demand")) return undefined;
  const choices = numberedChoices(frame);
  const keys = keysToPick(
    choices,
    choices.findIndex(({ label }) => /^Stop\b/.test(label)),
  );
  return keys && { keys, error: turnError(heading, { kind: isLimit ? "limit" : "api" }) };
}

function usageOf(message: unknown): Usage {
  const tokens = (kind: string): number => numberAt(message, `tokens.${kind}`);
  return {
    at: Date.parse(textAt(message, "timestamp") ?? ""),
    input: tokens("input") - tokens("cached"),
    output: tokens("output") + tokens("thoughts"),
    cached: tokens("cached"),
  };
}

function textOf(message: unknown): string {
  const parts = listAt(message, "content").filter((part) => !valueAt(part, "thought"));
  return textAt(message, "content") ?? parts.map((part) => textAt(part, "text") ?? "").join("");
}

function readTranscript({ transcript }: Session): Transcript | undefined {
  const records = readJsonLines(transcript)?.filter((record) =>
    /^(user|gemini|error)$/.test(textAt(record, "type") ?? ""),
  );
  // Gemini refuses to resume a conversation in which nothing was said.
  if (!records?.some((record) => !textOf(record).startsWith("<session_context>"))) return undefined;
  // A message is written again each time that it gains something.
  const messages = [...new Map(records.map((record) => [textAt(record, "id"), record])).values()];
  const usage = messages.filter((message) => valueAt(message, "tokens")).map(usageOf);
  const last = messages.at(-1);
  if (textAt(last, "type") === "error") return { error: turnError(textOf(last), { at: timeOf(last) }), usage };
  const isFinal = textAt(last, "type") === "gemini" && listAt(last, "toolCalls").length === 0;
  return { answer: isFinal ? textOf(last) : undefined, usage };
}

function readHook(payload: unknown): Report | undefined {
  const path = textAt(payload, "transcript_path");
  const transcript = path && existsSync(path) ? realpathSync(path) : null;
  const session = { id: textAt(payload, "session_id") ?? null, transcript };
  const name = textAt(payload, "hook_event_name");
  // As it resumes, it names a new file, and then goes on in the old one.
  if (name === "SessionStart")
    return { event: "ready", session: textAt(payload, "source") === "resume" ? undefined : session };
  if (name === "BeforeAgent") return { event: "prompt", text: textAt(payload, "prompt"), session };
  if (name !== "AfterAgent") return undefined;
  // The payload's own answer runs together all that was said between the turn's tools.
  const { answer, error } = readTranscript(session) ?? {};
  return { event: "idle", text: answer, error, session };
}

export const gemini: Adapter = {
  key: "gemini",
  npmPackage: "@google/gemini-cli",
  testedVersion: "0.72.0",
  launch,
  readScreen,
  readHook,
  looksUpTranscript: true,
  readTranscript,
  recordsErrorsLate: true,
  readLimitWait,
  lacksConversation,
  readTrust: (cwd, env) => isTrustedIn(trustFile(env), cwd),
  firstDrawMs: 8000,
  steersSilently: true,
  holdsSteering: true,
  // The space closes the list that a final @name opens, and keeps a final backslash from starting a new line.
  prepare: (text) => `${text} `,
  answerDialog: ({ lines }, isYes) => answerMenu(numberedChoices(lines).map(withoutBrackets), isYes),
  keys: { stop: [KEYS.escape], clearDraft: [KEYS.ctrlC] },
  commands: { clear: "/clear", quit: "/quit" },
};
