import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { decodeText } from "../base/decode";
import { MusterError, messageOf, step } from "../base/errors";
import { splitList } from "../base/list";
import { isFolder, isInside } from "../base/paths";
import { type Environment, quote, shellLine, wordsOf } from "../base/shell";
import { didYouMean } from "../base/text";
import type { Scope } from "../context/context";
import { checkoutOf, usersCheckout } from "../vcs/project";

export const FULL_ACCESS = "full-access";
export const READ_ONLY = "read-only";

/** A Markdown agent definition, as Claude Code and pi have them, with three fields of mu's own. */
export interface Role {
  name: string;
  instructions?: string;
  model?: string;
  tools?: string[];
  cli?: string;
  args: string[];
  env: Record<string, string>;
  /** Its definition. A built-in role has none. */
  path?: string;
  /** The fields of its front matter that mu does nothing with. */
  unused: string[];
}

const FOLDERS = [".claude/agents", ".pi/agents", ".agents/roles"];
const KNOWN_FIELDS = ["name", "description", "color", "model", "tools", "cli", "args", "env"];
const FRONT_MATTER = /^\s*---[ \t]*\n(.*?)\n?^---[ \t]*$/ms;

/** The user's own, with the folders that Claude Code and pi really keep theirs in. */
function usersFolders({ HOME, CLAUDE_CONFIG_DIR, PI_CODING_AGENT_DIR }: Environment): string[] {
  const moved = [CLAUDE_CONFIG_DIR, PI_CODING_AGENT_DIR].flatMap((root) => (root ? join(root, "agents") : []));
  const usual = HOME ? [...FOLDERS, ".pi/agent/agents"].map((folder) => join(HOME, folder)) : [];
  return [...moved.map((folder) => folder.replace(/^~(?=\/)/, () => HOME ?? "~")), ...usual];
}

/** Outside any workstream, the project is the checkout that the caller is in. */
const projectFolder = ({ workstream, cwd }: Scope): string =>
  workstream.repo ? usersCheckout(workstream) : (checkoutOf(cwd) ?? cwd);

const projectsFolders = (scope: Scope): string[] => FOLDERS.map((folder) => join(projectFolder(scope), folder));

function definitionFiles(scope: Scope): string[] {
  return [...new Set([...projectsFolders(scope), ...usersFolders(scope.env)])]
    .filter(isFolder)
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true, encoding: "utf8" })
        .sort()
        .map((name) => join(folder, name)),
    )
    .filter((path) => /\.md$/i.test(path) && existsSync(path) && !isFolder(path));
}

function split(path: string): { head: string; body: string } {
  const text = decodeText(readFileSync(path)).replace(/\r\n?/g, "\n");
  const match = FRONT_MATTER.exec(text);
  return match?.index === 0 ? { head: match[1] ?? "", body: text.slice(match[0].length) } : { head: "", body: text };
}

const namesOf = (path: string): string[] =>
  [/^name:\s*["']?(.*?)["']?\s*$/im.exec(split(path).head)?.[1] ?? [], basename(path).slice(0, -3)].flat();

const fileOfRole = (scope: Scope, name: string): string | undefined =>
  definitionFiles(scope).find((path) => namesOf(path).includes(name));

export const isRole = (scope: Scope, name: string): boolean =>
  name === FULL_ACCESS || name === READ_ONLY || fileOfRole(scope, name) !== undefined;

async function readFields(path: string, head: string): Promise<Record<string, unknown>> {
  // Descriptions as people write them are full of colons, and seldom valid YAML. mu has no use for them.
  const withoutDescription = head.replace(/^description:.*(\n(?![\w-]+:( |$)).*)*/im, "");
  try {
    const fields: unknown =
      (await import("yaml")).parse(withoutDescription, { schema: "failsafe", logLevel: "error" }) ?? {};
    if (typeof fields !== "object" || fields === null || Array.isArray(fields))
      throw new Error("it is not a list of fields");
    return Object.fromEntries(Object.entries(fields).map(([key, value]) => [key.toLowerCase(), value]));
  } catch (error) {
    throw new MusterError(
      "UsageError",
      `The front matter of ${path} cannot be read: ${messageOf(error).split("\n")[0]}`,
    );
  }
}

function toRole(name: string, fields: Record<string, unknown>, body: string, home: string | undefined): Role {
  const text = (value: unknown): string | undefined =>
    typeof value === "string" && value.trim() ? value.trim() : undefined;
  const atHome = (value: unknown): string => String(value ?? "").replace(/^(~|\$HOME)(?=\/|$)/, () => home ?? "~");
  const { tools, args, env } = fields;
  const pairs =
    Array.isArray(env) || typeof env === "string"
      ? [env].flat().map((each) => String(each).split(/=(.*)/s))
      : Object.entries(env ?? {});
  const toolNames = Array.isArray(tools) ? tools.map(String) : splitList(text(tools) ?? "");
  return {
    name,
    instructions: text(body),
    model: fields.model === "inherit" ? undefined : text(fields.model),
    tools: toolNames.length > 0 && !toolNames.includes("*") ? toolNames : undefined,
    cli: text(fields.cli),
    args: (Array.isArray(args) ? args : wordsOf(text(args) ?? "")).map(atHome),
    env: Object.fromEntries(pairs.filter(([key]) => key).map(([key, value]) => [key, atHome(value)])),
    unused: Object.keys(fields).filter((key) => !KNOWN_FIELDS.includes(key)),
  };
}

/** The project's definition wins over one in the home folder. */
export async function findRole(scope: Scope, name: string): Promise<Role> {
  if (name === FULL_ACCESS || name === READ_ONLY) return toRole(name, {}, "", undefined);
  const path = fileOfRole(scope, name);
  if (!path) {
    const hint = didYouMean(name, [FULL_ACCESS, READ_ONLY, ...definitionFiles(scope).flatMap(namesOf)]);
    throw new MusterError(
      "RoleNotFoundError",
      `No role ${name} in ${FOLDERS.join(", ")}, of the project or the home folder${hint}`,
      [step("list them", "mu role list"), step("define it", `$EDITOR ${quote(`.agents/roles/${name}.md`)}`)],
    );
  }
  const { head, body } = split(path);
  return { ...toRole(name, await readFields(path, head), body, scope.env.HOME), path };
}

export interface RoleSummary {
  name: string;
  path: string | null;
  description: string | null;
  cli: string | null;
  model: string | null;
  mayEdit: boolean;
}

const BUILT_IN: Record<string, string> = {
  [FULL_ACCESS]: "The default",
  [READ_ONLY]: "It cannot edit, and its work never lands",
};

async function summarize(scope: Scope, name: string): Promise<RoleSummary> {
  const role = await findRole(scope, name);
  const { path = null, cli = null, model = null } = role;
  const description = path ? /^description:\s*[>|"']?-?\s*(.*?)["']?$/im.exec(split(path).head)?.[1] : BUILT_IN[name];
  return { name, path, description: description || null, cli, model, mayEdit: mayEdit(role) };
}

/** Each name once, as `findRole` would find it. One that cannot be read is a warning. */
export async function listRoles(scope: Scope): Promise<RoleSummary[]> {
  // A folder of definitions often has a README among them.
  const files = definitionFiles(scope).filter((path) => !/^readme\.md$/i.test(basename(path)));
  const roles: RoleSummary[] = [];
  for (const name of new Set([...Object.keys(BUILT_IN), ...files.flatMap((path) => namesOf(path).slice(0, 1))]))
    await summarize(scope, name).then(
      (role) => roles.push(role),
      (error) => scope.warn(messageOf(error)),
    );
  return roles;
}

/** A project's role comes with its clone, and its arguments and variables can make the CLI run anything. */
export function warnOfProjectsSettings(scope: Scope, { name, path, args, env }: Role): void {
  if (!path || !projectsFolders(scope).some((folder) => isInside(path, folder))) return;
  const variables = Object.keys(env).join(", ");
  const settings = [args.length > 0 && `the arguments ${shellLine(args)}`, variables && `the variables ${variables}`];
  const set = settings.filter(Boolean).join(", and ");
  if (set) scope.warn(`The project's role ${name}, in ${path}, sets ${set}`);
}

/** Whether an agent's work is never saved and never lands. A run's reviewer is so whatever its role. */
export const isReadOnly = (agent: { role: string; isReviewer: number } | undefined): boolean =>
  agent?.role === READ_ONLY || agent?.isReviewer === 1;

export const isEditingTool = (tool: string): boolean => /edit|write|patch/i.test(tool) && !/todo/i.test(tool);

/** Whether the role may change files, by its name or by its list of tools. */
export const mayEdit = ({ name, tools }: Pick<Role, "name" | "tools">): boolean =>
  name !== READ_ONLY && (tools?.some(isEditingTool) ?? true);

/** The role's model, unless it is a name that only Claude Code knows. */
export function modelFor(scope: Scope, role: Role, adapter: string | null): string | undefined {
  if (adapter === "claude" || !/^(sonnet|opus|haiku)(plan|\[1m\])?$/.test(role.model ?? "")) return role.model;
  scope.warn(
    `The role ${role.name} names the model ${role.model}, as only Claude Code does, so the CLI's default is used. Choose one with --model`,
  );
  return undefined;
}
