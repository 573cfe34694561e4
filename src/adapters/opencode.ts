import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { listAt, numberAt, parseJson, textAt, textOfBlocks, valueAt } from "../base/json";
import { KEYS } from "../tmux/input";
import { type Adapter, allowedCommands, type Launching, type LaunchRequest, type Report } from "./adapter";
import { plugin } from "./opencode-plugin";
import { readRecords } from "./opencode-records";
import { isStartingTurn, outcomeOf, readSession } from "./opencode-store";
import { bottom, type Reading, reading, type Screen } from "./screen";
import { limitTools, type ToolNames } from "./tools";
import { fromEpochSeconds, turnError } from "./trouble";
import { hasFlag } from "./user-flags";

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
  const isGiven = (...flags: string[]): boolean => hasFlag(userWords, ...flags);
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
    allowed: permissions === "ask" ? allowedCommands(request) : [],
    denied: limits.off,
    instructions: instructions && join(folder, "instructions.md"),
    keepsLog: request.isOnHost === true,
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

const popUpTitleRow = ({ lines, styled }: Screen): string | undefined =>
  lines.find((line, index) => / {3}esc\b/.test(line) && POP_UP_TITLE.test(styled[index] ?? ""));
const hasPopUp = (screen: Screen): boolean => popUpTitleRow(screen) !== undefined;

/** The conversation shows on both sides of a pop-up, and a side bar may stand to the right of a question. */
function dialogRows(screen: Screen): string[] {
  const title = popUpTitleRow(screen)?.replace(/ {3,}esc\b.*/, "");
  if (title !== undefined) return title.split(/ {2,}/).slice(-1);
  return questionOn(screen.lines).map((row) => row.replace(/ {20,}.*/, ""));
}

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

/** Its own waits between retries are shorter. A longer one is the provider's `retry-after`, which may be hours. */
const LONGEST_OWN_WAIT_MS = 60_000;

function readRetry(payload: unknown): Report | undefined {
  const next = numberAt(payload, "next");
  if (next - Date.now() < LONGEST_OWN_WAIT_MS) return undefined;
  return { error: turnError(textAt(payload, "message"), { kind: "limit", resetsAt: fromEpochSeconds(next / 1000) }) };
}

function readHook(payload: unknown): Report | undefined {
  const [name, id] = [textAt(payload, "name"), textAt(payload, "sessionID")];
  if (name === "ready") return { event: "ready" };
  if (name === "retry") return readRetry(payload);
  if (!id) return undefined;
  const session = { id, transcript: textAt(payload, "log") ?? textAt(payload, "database") ?? null };
  const parts = listAt(payload, "parts");
  if (name === "prompt") return { event: "prompt", text: textOfBlocks(parts), session };
  const { answer, error } = outcomeOf(parts, valueAt(payload, "error"));
  return name === "idle" ? { event: "idle", text: answer, error, session } : undefined;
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
  dialogRows,
  readHook,
  readTranscript: (session) => readRecords(session, readSession),
  isWorking: (session) => readRecords(session, isStartingTurn) ?? false,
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
