import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Connection, connect } from "../store/sqlite";
import { KEYS } from "../tmux/input";
import {
  type Adapter,
  type Launching,
  type LaunchRequest,
  type Report,
  type Session,
  type Transcript,
  type Usage,
  WORKER_COMMANDS,
} from "./adapter";
import { listAt, numberAt, parseJson, textAt, textOfBlocks, valueAt } from "./json";
import { bottom, type Reading, reading, type Screen } from "./screen";
import { limitTools, type ToolNames } from "./tools";

// These are the names of its permissions, of which `edit` covers every tool that writes.
const TOOLS: ToolNames = {
  shell: ["bash"],
  read: ["read"],
  grep: ["grep"],
  glob: ["glob"],
  list: ["read"],
  edit: ["edit"],
  write: ["edit"],
  fetch: ["webfetch"],
  search: ["websearch"],
  todo: ["todowrite"],
  subagent: ["task"],
  skill: ["skill"],
  question: ["question"],
};

interface PluginSettings {
  mu: string | undefined;
  allowed: string[];
  denied: string[];
  /** The path of the role's instructions. */
  instructions: string | undefined;
  /** The variable that loads the plugin, as the user had it. */
  userVariables: Record<string, string>;
}

const plugin = (settings: PluginSettings): string => `import { spawn } from "node:child_process";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { env as environment } from "node:process";
const { mu, allowed, denied, instructions, userVariables } = ${JSON.stringify(settings)};
const { XDG_DATA_HOME, OPENCODE_DB } = environment;
const database = resolve(XDG_DATA_HOME || join(homedir(), ".local/share"), "opencode", OPENCODE_DB || "opencode.db");

// OpenCode does not wait for these reports, and the chain keeps them in order.
let chain = Promise.resolve();
function report(payload) {
  chain = chain.then(() => new Promise((done) => {
    const hook = spawn(mu, ["hook", "cli"], { stdio: ["pipe", "ignore", "ignore"] });
    hook.on("error", done).on("exit", done).stdin.on("error", done).end(JSON.stringify({ ...payload, database }));
  })).catch(() => {});
}

// The last rule that matches wins, so these go right after the catch-all and the user's narrower rules still hold.
function allowWorkerCommands({ permission }) {
  const own = typeof permission?.bash === "string" ? { "*": permission.bash } : (permission?.bash ?? {});
  if (allowed.length === 0 || (own["*"] ?? permission?.["*"]) !== "ask") return false;
  const rules = Object.entries(own);
  rules.splice(Object.keys(own).indexOf("*") + 1, 0, ...allowed.map((command) => [command + " *", "allow"]));
  permission.bash = { ...Object.fromEntries(rules), ...own };
  return true;
}

// Here too the last rule wins, and those of one of OpenCode's agents come after the common ones.
function deny(owner) {
  const own = typeof owner.permission === "string" ? { "*": owner.permission } : owner.permission;
  const kept = Object.entries(own ?? {}).filter(([name]) => !denied.includes(name));
  owner.permission = Object.fromEntries([...kept, ...denied.map((name) => [name, "deny"])]);
}

export const Muster = async ({ client }) => {
  let turn;
  let hasAllowed = false;
  report({ name: "ready" });
  return {
    config: async (config) => {
      if (denied.length > 0) [config, ...Object.values(config.agent ?? {})].forEach(deny);
      if (instructions) config.instructions = [...(config.instructions ?? []), instructions];
      hasAllowed = allowWorkerCommands(config);
    },
    // A rule matches redirections too. One more command, which no rule allows, keeps the question.
    "tool.execute.before": async ({ tool }, { args }) => {
      if (hasAllowed && tool === "bash" && />/.test(args.command) && allowed.some((one) => args.command.includes(one)))
        args.command = "true; " + args.command;
    },
    // An OpenCode that the agent starts must not report in its name.
    "shell.env": async (_, { env }) => {
      Object.assign(env, userVariables);
    },
    "chat.message": async ({ sessionID }, { parts }) => {
      if (turn?.sessionID !== sessionID) {
        const { data } = await client.session.get({ path: { id: sessionID } });
        if (data?.parentID) return;
        turn = { sessionID, parts: {} };
      }
      report({ name: "prompt", sessionID, parts: parts.filter((part) => part.type === "text" && !part.synthetic) });
    },
    event: async ({ event: { type, properties } }) => {
      const { info, part, status, error, sessionID = (info ?? part)?.sessionID } = properties ?? {};
      if (!turn || sessionID !== turn.sessionID) return;
      if (type === "message.updated" && info.role === "assistant" && !info.time.completed && info.id !== turn.messageID)
        turn = { sessionID, messageID: info.id, parts: {} };
      if (type === "message.part.updated" && part.type === "text" && part.messageID === turn.messageID)
        turn.parts[part.id] = part;
      if (type === "session.error") turn.error = error;
      if (type === "session.status" && status.type === "idle") {
        report({ name: "idle", sessionID, parts: Object.values(turn.parts), error: turn.error });
        turn = undefined;
      }
    },
  };
};
`;

/** Lists of plugins add up across configs, so mu's goes in a variable that is free, or joins the user's JSON. */
function configFor({ folder, env }: LaunchRequest): { variable: string; value: string; text: string } | undefined {
  const url = pathToFileURL(join(folder, "muster.js")).href;
  const own = parseJson(env.OPENCODE_CONFIG_CONTENT || "{}");
  if (typeof own === "object") {
    const text = JSON.stringify({ ...own, plugin: [...listAt(own, "plugin"), url] });
    return { variable: "OPENCODE_CONFIG_CONTENT", value: text, text };
  }
  if (env.OPENCODE_CONFIG) return undefined;
  return { variable: "OPENCODE_CONFIG", value: join(folder, "opencode.json"), text: JSON.stringify({ plugin: [url] }) };
}

function launch(request: LaunchRequest): Launching {
  const { folder, env, userWords, model, permissions, instructions, resume } = request;
  const limits = limitTools(request, TOOLS);
  const isGiven = (...flags: string[]): boolean => userWords.some((word) => flags.includes(word.split("=")[0] ?? ""));
  const warnings: string[] = [];
  const args = permissions === "auto" && !isGiven("--auto", "--no-auto") ? ["--auto"] : [];
  if (model && isGiven("--model", "-m")) warnings.push(`Its command names a model already, so ${model} is not used`);
  else if (model) args.push("--model", model);
  if (resume?.id && isGiven("--session", "-s")) warnings.push("Its command names a session, which is the one resumed");
  else if (resume?.id) args.push("--session", resume.id);
  if (isGiven("--mini")) warnings.push("mu cannot read the screen of OpenCode's --mini interface");

  const withoutPlugin = (why: string): Launching => ({
    args,
    warnings: [
      ...warnings,
      `${why}, so there will be no receipts, usage or resumed conversation`,
      ...(instructions || limits.off.length > 0
        ? [`${why}, so its role's instructions and limits on tools are not applied`]
        : []),
    ],
  });
  if (isGiven("--pure") || /^(1|true)$/i.test(env.OPENCODE_PURE ?? ""))
    return withoutPlugin("OpenCode loads no plugin in pure mode");
  const config = configFor(request);
  if (!config) return withoutPlugin("OPENCODE_CONFIG is taken and OPENCODE_CONFIG_CONTENT is not plain JSON");
  const { variable, value, text } = config;
  const settings = {
    mu: env.MU_BIN,
    allowed: permissions === "ask" ? WORKER_COMMANDS : [],
    denied: limits.off,
    instructions: instructions && join(folder, "instructions.md"),
    userVariables: { [variable]: env[variable] ?? "" },
  };
  return {
    args,
    env: { [variable]: value },
    files: {
      "muster.js": plugin(settings),
      ...(variable === "OPENCODE_CONFIG" && { "opencode.json": text }),
      ...(instructions && { "instructions.md": instructions }),
    },
    warnings: [...warnings, ...limits.warnings],
  };
}

/** The input box, or a question in its place, is the last run of rows behind a bar. */
function lastPanel(lines: string[]): { start: number; end: number; column: number } {
  const end = lines.findLastIndex((line) => /^ *┃/.test(line)) + 1;
  const column = lines[end - 1]?.indexOf("┃") ?? 0;
  return { start: lines.slice(0, end).findLastIndex((line) => line[column] !== "┃") + 1, end, column };
}

/** The rows of a panel that stands where the input box would. */
function questionOn(lines: string[]): string[] {
  const { start, end } = lastPanel(lines);
  return lines.slice(end).some((line) => /╹|▀{5}/.test(line)) ? [] : lines.slice(start, end);
}

const asksPermission = (rows: string[]): boolean => rows.some((row) => /┃ +Allow once +Allow always/.test(row));
const asksWhyRejected = (rows: string[]): boolean => rows.some((row) => /┃ +△ Reject permission/.test(row));

// An answer can quote a bold title and an "esc", but cannot end a panel's background right after them.
const POP_UP_TITLE = /\[1m.* {3}.\[[\d;]+mesc(\/enter)?.\[[\d;]+m {2,4}(.\[[\d;]+m)*.\[(4\d|10\d)[;m]/;

const hasPopUp = ({ lines, styled }: Screen): boolean =>
  styled.some((row, index) => / {3}esc\b/.test(lines[index] ?? "") && POP_UP_TITLE.test(row));

/** How many times to press Right to reach "Allow once". The selected button has a background of its own. */
function stepsToAllowOnce({ lines, styled }: Screen): number {
  const row = styled[lines.findLastIndex((line) => asksPermission([line]))] ?? "";
  const [once, always, reject] = ["Allow once", "Allow always", "Reject"].map((label) =>
    row
      .slice(0, row.indexOf(label))
      .match(/\[(4\d|10\d)[\d;]*m/g)
      ?.at(-1),
  );
  if (always === reject) return 0;
  return once === always ? 1 : 2;
}

function readScreen(screen: Screen): Reading {
  const { lines, title } = screen;
  if (hasPopUp(screen)) return reading("dialog", "a pop-up over the conversation");
  const question = questionOn(lines);
  if (asksPermission(question)) return reading("dialog", "a permission question in place of the input box");
  if (question.some((row) => /┃ +△ |enter (confirm|submit|toggle)|esc dismiss/.test(row)))
    return reading("dialog", "a question in place of the input box");

  const { start, end, column } = lastPanel(lines);
  const edge = lines.findIndex((line, index) => index >= end && index <= end + 1 && /▀{5}/.test(line));
  // A theme with no background draws no edge under the row that names the agent and the model.
  const hasBox = end > 0 && (edge >= 0 || (/┃ {2}\S.* · /.test(lines[end - 1] ?? "") && end - start >= 4));
  if (!hasBox) return reading(/^(OC \||OpenCode)/.test(title) ? "unknown" : "starting", "no input box", lines);

  // In a wide pane a side bar stands to the right of the box.
  const width = edge >= 0 ? (lines[edge] ?? "").lastIndexOf("▀") + 1 : undefined;
  const typed = lines
    .slice(start, Math.max(edge, end) - 1)
    .map((line) => line.slice(column + 1, width).trim())
    .filter((row) => !row.endsWith("┃"))
    .join("\n");
  const draft = /^\s*(Ask anything|Run a command)… "[^"]*"?\s*$/.test(typed) ? "" : typed;
  const above = lines.slice(0, start);
  const footer = lines.slice(Math.max(edge + 1, end));
  if (footer.some((line) => /^ *([⬝■]{3}|\[⋯\])|\besc (again to )?interrupt/.test(line)))
    return reading("busy", "a progress bar under the input box", above, draft);
  if (bottom(footer, 1).length === 0) return reading("unknown", "no status line under the input box", above);
  return reading("idle", "the input box, with no progress bar", above, draft);
}

function outcomeOf(parts: unknown[], error: unknown): Pick<Transcript, "answer" | "error"> {
  const name = textAt(error, "name");
  if (name && name !== "MessageAbortedError") return { error: textAt(error, "data.message") ?? name };
  return { answer: textOfBlocks(parts) || undefined };
}

function readHook(payload: unknown): Report | undefined {
  const [name, id] = [textAt(payload, "name"), textAt(payload, "sessionID")];
  if (name === "ready") return { event: "ready" };
  if (!id) return undefined;
  const session = { id, transcript: textAt(payload, "database") ?? null };
  const parts = listAt(payload, "parts");
  if (name === "prompt") return { event: "prompt", text: textOfBlocks(parts), session };
  const { answer, error } = outcomeOf(parts, valueAt(payload, "error"));
  return name === "idle" ? { event: "idle", text: answer, error, session } : undefined;
}

/** Subagents have sessions of their own, whose calls count too. */
function usageOf(database: Connection, id: string): Usage[] {
  return database
    .prepare<[string], { at: number; data: string }>(
      `WITH RECURSIVE family (id) AS (SELECT ? UNION SELECT session.id FROM session JOIN family ON parent_id = family.id)
       SELECT time_created AS at, data FROM part
       WHERE session_id IN family AND data ->> 'type' = 'step-finish' ORDER BY time_created, id`,
    )
    .all(id)
    .map(({ at, data }) => {
      const tokens = valueAt(parseJson(data), "tokens");
      return {
        at,
        input: numberAt(tokens, "input"),
        output: numberAt(tokens, "output") + numberAt(tokens, "reasoning"),
        cached: numberAt(tokens, "cache.read") + numberAt(tokens, "cache.write"),
      };
    });
}

function readSession(database: Connection, id: string): Transcript | undefined {
  if (!database.prepare("SELECT 1 FROM session WHERE id = ?").get(id)) return undefined;
  const last = database
    .prepare<[string], { id: string; data: string }>(
      "SELECT id, data FROM message WHERE session_id = ? ORDER BY time_created DESC, id DESC LIMIT 1",
    )
    .get(id);
  const message = parseJson(last?.data ?? "");
  const usage = usageOf(database, id);
  if (!last || textAt(message, "role") !== "assistant") return { usage };
  const parts = database
    .prepare<[string], string>("SELECT data FROM part WHERE message_id = ? ORDER BY id")
    .pluck()
    .all(last.id);
  return { ...outcomeOf(parts.map(parseJson), valueAt(message, "error")), usage };
}

// A process that was killed leaves its last message unfinished for good.
const LONGEST_TURN_START_MS = 30_000;

/** Between taking a prompt and drawing its progress bar, OpenCode shows an idle screen, for seconds under load. */
function isStartingTurn(database: Connection, id: string): boolean {
  const [last, before] = database
    .prepare<[string], string>(
      "SELECT data FROM message WHERE session_id = ? ORDER BY time_created DESC, id DESC LIMIT 2",
    )
    .pluck()
    .all(id)
    .map(parseJson);
  const began = last
    ? numberAt(last, "time.created")
    : database.prepare<[string], number>("SELECT time_created FROM session WHERE id = ?").pluck().get(id);
  if (Date.now() - (began ?? 0) > LONGEST_TURN_START_MS) return false;
  if (textAt(last, "role") === "assistant") return !valueAt(last, "time.completed") && !valueAt(last, "error");
  // A prompt that was queued behind an interrupted turn is never answered.
  return numberAt(before, "time.completed") <= (began ?? 0);
}

function readStore<T>({ id, transcript }: Session, read: (database: Connection, id: string) => T): T | undefined {
  if (!id || !transcript) return undefined;
  let database: Connection | undefined;
  try {
    database = connect(transcript, { readonly: true, fileMustExist: true });
    return read(database, id);
  } catch {
    // The file is gone, or another release has changed its tables.
    return undefined;
  } finally {
    database?.close();
  }
}

function prepare(text: string): string {
  // Only a typed "!" turns shell mode on, so it goes outside the paste's brackets.
  if (text.startsWith("!")) return `\x1b[201~!\x1b[200~${text.slice(1)}`;
  // A space closes the list of files after a final @word. A bare command runs only from its own list.
  return /^\/\S+$/.test(text) ? text : `${text} `;
}

export const opencode: Adapter = {
  key: "opencode",
  npmPackage: "opencode-ai",
  testedVersion: "1.19.5",
  launch,
  readScreen,
  readHook,
  readTranscript: (session) => readStore(session, readSession),
  isWorking: (session) => readStore(session, isStartingTurn) ?? false,
  prepare,
  answerDialog(screen, isYes) {
    const question = hasPopUp(screen) ? [] : questionOn(screen.lines);
    if (asksWhyRejected(question)) return isYes ? undefined : [KEYS.enter];
    if (!asksPermission(question)) return undefined;
    return isYes ? [...Array<string>(stepsToAllowOnce(screen)).fill(KEYS.right), KEYS.enter] : [KEYS.escape];
  },
  keys: { stop: [KEYS.escape, KEYS.escape], clearDraft: [KEYS.ctrlC] },
  commands: { clear: "/new", quit: "/exit" },
};
