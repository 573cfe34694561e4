import { LOG_FILES } from "./opencode-records";

interface PluginSettings {
  mu: string | undefined;
  allowed: string[];
  denied: string[];
  /** The path of the role's instructions. */
  instructions: string | undefined;
  /** It copies each conversation to the log that `opencode-records.ts` reads. */
  keepsLog: boolean;
  /** The variable that loads the plugin, as the user had it. */
  userVariables: Record<string, string>;
}

export const plugin = (settings: PluginSettings): string => `import { spawn } from "node:child_process";
import { appendFileSync, mkdirSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { env as environment } from "node:process";
const { mu, allowed, denied, instructions, keepsLog, userVariables } = ${JSON.stringify(settings)};
const { XDG_DATA_HOME, OPENCODE_DB } = environment;
const database = resolve(XDG_DATA_HOME || join(homedir(), ".local/share"), "opencode", OPENCODE_DB || "opencode.db");

// Beside the database, where it outlasts a launch in the sandbox too.
const logOf = (session, kind) => join(dirname(database), "muster", session + ${JSON.stringify(LOG_FILES)}[kind]);

function append(session, kind, at, data) {
  try {
    mkdirSync(dirname(logOf(session, kind)), { recursive: true, mode: 0o700 });
    appendFileSync(logOf(session, kind), JSON.stringify({ at, data }) + "\\n", { mode: 0o600 });
  } catch {}
}

// A log begins with its session. Of a subagent's session it has only the tokens.
const roots = new Map();
const stages = new Map();
function logSession({ id, parentID, time }) {
  if (!roots.has(id) && !parentID) append(id, "messages", time.created, { id });
  roots.set(id, roots.get(parentID) ?? parentID ?? id);
}
function logEvent(type, { info, part }) {
  if (type === "session.created" || type === "session.updated") logSession(info);
  if (type === "message.updated" && roots.get(info.sessionID) === info.sessionID)
    append(info.sessionID, "messages", info.time.created, { ...info, summary: undefined });
  if (type !== "message.part.updated") return;
  const root = roots.get(part.sessionID);
  // A part is sent again with each piece of a tool's output.
  const stage = part.state?.status ?? Boolean(part.time?.end);
  if (!root || stages.get(part.id) === stage || (root !== part.sessionID && part.type !== "step-finish")) return;
  stages.set(part.id, stage);
  append(root, "parts", Date.now(), { ...part, url: undefined });
}

// OpenCode does not wait for these reports, and the chain keeps them in order.
let chain = Promise.resolve();
function report(payload) {
  const log = keepsLog && payload.sessionID ? logOf(payload.sessionID, "messages") : undefined;
  chain = chain.then(() => new Promise((done) => {
    const hook = spawn(mu, ["hook", "cli"], { stdio: ["pipe", "ignore", "ignore"] });
    hook.on("error", done).on("exit", done).stdin.on("error", done).end(JSON.stringify({ ...payload, database, log }));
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
        if (keepsLog && data) logSession(data);
        turn = { sessionID, parts: {} };
      }
      report({ name: "prompt", sessionID, parts: parts.filter((part) => part.type === "text" && !part.synthetic) });
    },
    event: async ({ event: { type, properties } }) => {
      if (keepsLog) logEvent(type, properties ?? {});
      const { info, part, status, error, sessionID = (info ?? part)?.sessionID } = properties ?? {};
      if (!turn || sessionID !== turn.sessionID) return;
      if (type === "message.updated" && info.role === "assistant" && !info.time.completed && info.id !== turn.messageID)
        turn = { sessionID, messageID: info.id, parts: {} };
      if (type === "message.part.updated" && part.type === "text" && part.messageID === turn.messageID)
        turn.parts[part.id] = part;
      if (type === "session.error") turn.error = error;
      if (type === "session.status" && status.type === "retry")
        report({ name: "retry", sessionID, message: status.message, next: status.next });
      if (type === "session.status" && status.type === "idle") {
        report({ name: "idle", sessionID, parts: Object.values(turn.parts), error: turn.error });
        turn = undefined;
      }
    },
  };
};
`;
