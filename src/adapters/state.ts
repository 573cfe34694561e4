import { appendFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { isObject, parseJson, readText } from "../base/json";
import { realPath } from "../base/paths";
import type { Environment } from "../base/shell";

// Where each CLI keeps its state, for the sandbox. This is kept out of the adapters, which every hook loads.

export interface StateFolder {
  /** The variable that moves it. */
  variable: string;
  /** What that variable names when it is not set, from the home folder. */
  usual: string;
  /** Its name, if the variable names the folder above it. */
  name?: string;
  /** The folders in it that hold conversations. Only these are shared with the user's own. */
  conversations?: string[];
  /** Folders inside those that hold programs, and so must not be written. */
  programs?: string[];
  /** The JSON files in it whose tokens the CLI renews. */
  logIns?: string[];
  /** Files that are in the home folder, and move into it when the variable is set. */
  strays?: string[];
}

export interface CliState {
  folders: StateFolder[];
  /** What else the CLI is given, once `env` names the copies of its folders. */
  variables?(env: Environment): Record<string, string>;
  /** For a CLI whose settings name their own folder: has the copy of its first folder name itself. */
  relocate?(copy: string, users: string): void;
  /** For a CLI that trusts a repository's worktrees: says the same of a clone, in the copy of its first folder. */
  extendTrust?(copy: string, project: string, clone: string): void;
}

export const homeOf = (env: Environment): string => env.HOME || homedir();

/** The folder that the variable names, or would. */
export const namedFolder = ({ variable, usual }: StateFolder, env: Environment): string =>
  resolve(homeOf(env), (env[variable] || usual).replace(/^~(?=\/|$)/, "."));

export const usersFolder = (folder: StateFolder, env: Environment): string =>
  join(namedFolder(folder, env), folder.name ?? "");

function extendClaudesTrust(copy: string, project: string, clone: string): void {
  const path = join(copy, ".claude.json");
  const state = parseJson(readText(path) ?? "");
  if (!isObject(state) || !isObject(state.projects) || !state.projects[project]) return;
  writeFileSync(path, JSON.stringify({ ...state, projects: { ...state.projects, [clone]: state.projects[project] } }));
}

function extendCodexTrust(copy: string, project: string, clone: string): void {
  const path = join(copy, "config.toml");
  const heading = (folder: string): string => `[projects.${JSON.stringify(folder)}]`;
  const config = readText(path) ?? "";
  const table = config.split(heading(project))[1]?.split(/^\s*\[/m)[0] ?? "";
  if (/^\s*trust_level\s*=\s*["']trusted["']/m.test(table) && !config.includes(heading(clone)))
    appendFileSync(path, `\n${heading(clone)}\ntrust_level = "trusted"\n`);
}

/** Codex records a hook as reviewed under the path of its file, and would ask about each one again. */
function relocateCodexReviews(copy: string, users: string): void {
  const path = join(copy, "config.toml");
  const config = readText(path);
  const key = (folder: string): string => `[hooks.state.${JSON.stringify(`${folder}/`).slice(0, -1)}`;
  const theirs = [users, realPath(users)].map(key).find((each) => config?.includes(each));
  if (config && theirs) writeFileSync(path, config.split(theirs).join(key(copy)));
}

/** By each adapter's key. */
export const CLI_STATES: Record<string, CliState> = {
  claude: {
    folders: [
      {
        variable: "CLAUDE_CONFIG_DIR",
        usual: ".claude",
        conversations: ["projects"],
        logIns: [".credentials.json"],
        strays: [".claude.json"],
      },
    ],
    // An update would fail on the read-only installation, and say so at every start.
    variables: () => ({ DISABLE_AUTOUPDATER: "1" }),
    extendTrust: extendClaudesTrust,
  },
  codex: {
    folders: [{ variable: "CODEX_HOME", usual: ".codex", conversations: ["sessions"], logIns: ["auth.json"] }],
    relocate: relocateCodexReviews,
    extendTrust: extendCodexTrust,
  },
  pi: {
    folders: [
      { variable: "PI_CODING_AGENT_DIR", usual: ".pi/agent", conversations: ["sessions"], logIns: ["auth.json"] },
    ],
  },
  gemini: {
    folders: [
      {
        variable: "GEMINI_CLI_HOME",
        usual: ".",
        name: ".gemini",
        conversations: ["tmp"],
        programs: ["tmp/bin"],
        logIns: ["oauth_creds.json"],
      },
    ],
    // Its own sandbox needs Docker's socket, or a second `sandbox-exec`. The variable wins over its flag and its settings.
    variables: () => ({ GEMINI_SANDBOX: "false" }),
  },
  copilot: {
    folders: [{ variable: "COPILOT_HOME", usual: ".copilot", conversations: ["session-state"] }],
    // With its folder moved, it no longer looks for the skills in the home folder.
    variables: (env) => ({
      COPILOT_SKILLS_DIRS: [env.COPILOT_SKILLS_DIRS, join(homeOf(env), ".agents", "skills")].filter(Boolean).join(","),
    }),
  },
  opencode: {
    folders: [
      {
        variable: "XDG_DATA_HOME",
        usual: ".local/share",
        name: "opencode",
        conversations: ["sandboxed"],
        logIns: ["auth.json"],
      },
      { variable: "XDG_CONFIG_HOME", usual: ".config", name: "opencode" },
      { variable: "XDG_STATE_HOME", usual: ".local/state", name: "opencode" },
    ],
    // SQLite must write the folder that a database is in, and the usual one also holds log-ins and git repositories.
    variables: (env) => ({ OPENCODE_DB: join(env.XDG_DATA_HOME ?? "", "opencode", "sandboxed", "opencode.db") }),
  },
  qwen: {
    folders: [{ variable: "QWEN_HOME", usual: ".qwen", conversations: ["projects"], logIns: ["oauth_creds.json"] }],
    variables: () => ({ QWEN_SANDBOX: "false" }),
  },
};

/** The folders of every known CLI. Each may hold a log-in. */
export const allCliFolders = (env: Environment): string[] =>
  Object.values(CLI_STATES).flatMap(({ folders }) => folders.map((folder) => usersFolder(folder, env)));
