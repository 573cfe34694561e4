import { copyFileSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { CLI_STATES, homeOf, namedFolder, type StateFolder, usersFolder } from "../adapters/state";
import { tryOr } from "../base/errors";
import { isFile, realPath } from "../base/paths";
import type { Environment } from "../base/shell";

// A CLI must write its own folder, yet the settings and hooks there run unconfined when the user next starts it. So in
// the sandbox it runs on a copy, which is thrown away. Only what is named here is shared, so a file that a new release
// adds is never written through.

/** Settings and log-ins. The copy has its own of each. */
const COPIED = /\.(jsonc?|toml|ya?ml|env|md)$|^installation_id$/;

/** What the user has added to a CLI, and where some CLIs install themselves. The copy has a read-only link to each. */
const LINKED = new RegExp(
  `\\.(sh|py|[cm]?[jt]s|md)$|^(${[
    "agents?|commands?|skills?|plugins?|installed-plugins|extensions|hooks|scripts|tools?|modes?|rules|policies",
    "prompts|instructions|output-styles|themes|bin|local|packages|npm|git|node_modules",
  ].join("|")})$`,
);

export interface LogIn {
  users: string;
  copy: string;
}

export interface CliCopy {
  /** The variables that lead the CLI to the copy. */
  env: Record<string, string>;
  /** The real paths of the user's folders of conversations. */
  conversations: string[];
  readOnly: string[];
  logIns: LogIn[];
}

const namesIn = (folder: string): string[] => tryOr(() => readdirSync(folder), []);

function copyFolder(folder: StateFolder, env: Environment, into: string): CliCopy {
  const { variable, name = "", conversations = [], programs = [], logIns = [], strays = [] } = folder;
  const users = usersFolder(folder, env);
  const named = join(into, variable.toLowerCase());
  const copy = join(named, name);
  mkdirSync(copy, { recursive: true, mode: 0o700 });
  // Other programs go by the same variable, and must still find their own folders.
  for (const other of name ? namesIn(namedFolder(folder, env)) : [])
    if (other !== name) symlinkSync(join(namedFolder(folder, env), other), join(named, other));

  for (const each of [...conversations, ...programs]) mkdirSync(join(users, each), { recursive: true, mode: 0o700 });
  const copied = namesIn(users).filter((each) => COPIED.test(each) && isFile(join(users, each)));
  const linked = namesIn(users).filter((each) => LINKED.test(each));
  for (const each of copied) copyFileSync(join(users, each), join(copy, each));
  for (const each of env[variable] ? [] : strays)
    if (isFile(join(homeOf(env), each))) copyFileSync(join(homeOf(env), each), join(copy, each));
  for (const each of [...linked, ...conversations])
    if (!copied.includes(each)) symlinkSync(realPath(join(users, each)), join(copy, each));
  return {
    env: { [variable]: named },
    conversations: conversations.map((each) => realPath(join(users, each))),
    readOnly: [...linked, ...programs].map((each) => join(users, each)),
    logIns: logIns
      .filter((each) => copied.includes(each))
      .map((each) => ({ users: realPath(join(users, each)), copy: realPath(join(copy, each)) })),
  };
}

/** Makes the copy in an empty folder. A program that mu does not know gets none. */
export function copyCliState(
  adapter: string | null,
  env: Environment,
  into: string,
  clone?: { path: string; project: string },
): CliCopy {
  const { folders = [], variables, relocate, extendTrust } = CLI_STATES[adapter ?? ""] ?? {};
  const copies = folders.map((folder) => copyFolder(folder, env, into));
  const moved: Record<string, string> = Object.assign({}, ...copies.map((each) => each.env));
  const [first] = folders;
  if (first) relocate?.(usersFolder(first, moved), usersFolder(first, env));
  if (first && clone) extendTrust?.(usersFolder(first, moved), realPath(clone.project), realPath(clone.path));
  return {
    env: { ...moved, ...variables?.({ ...env, ...moved }) },
    conversations: copies.flatMap((each) => each.conversations),
    readOnly: copies.flatMap((each) => each.readOnly),
    logIns: copies.flatMap((each) => each.logIns),
  };
}
