import { resolve } from "node:path";
import { adapterNamed } from "../adapters/registry";
import { type Agent, type AgentRow, findAgent, isSandboxed, lifeLock, lookUpAgent, toAgent } from "../agents/agent";
import { endProgram, removeAgentFolder } from "../agents/end";
import { type Launch, launchOf } from "../agents/launch";
import { chooseProgram, type Program } from "../agents/program";
import { checkAgentName, deleteAgent, insertAgent, nameTaken, retireAgent } from "../agents/register";
import {
  FULL_ACCESS,
  findRole,
  isEditingTool,
  mayEdit,
  modelFor,
  type Role,
  warnOfProjectsSettings,
} from "../agents/roles";
import { startAgent } from "../agents/start";
import { MusterError, step, usageError } from "../base/errors";
import { LEAD } from "../base/limits";
import { isFolder, isInside } from "../base/paths";
import { localName, type Scope } from "../context/context";
import { act, logEvent } from "../journal/act";
import { cleanText, type Sending, sendMessage } from "../messages/send";
import { withLock } from "../store/lock";
import { reapTasks } from "../tasks/status";
import type { BackendKey } from "../vcs/backend";
import { createWorkspace } from "../workspaces/create";
import { toWorkspace, type Workspace } from "../workspaces/describe";
import { removeWorkspace } from "../workspaces/remove";
import { lookUpWorkspace } from "../workspaces/workspace";
import { startFolderIn, usersStartFolder } from "../workstreams/dir";

export interface SpawnOptions {
  cli?: string;
  command?: string;
  workspace?: boolean;
  workspaceFrom?: string;
  backend?: BackendKey;
  cwd?: string;
  tab?: string;
  model?: string;
  permissions?: "ask" | "auto";
  sandbox?: "on" | "off";
  host?: string;
  env?: Record<string, string>;
  args?: string[];
  prompt?: string;
  seat?: string;
  isReviewer?: boolean;
  role?: string;
}

export interface Spawned {
  agent: Agent;
  workspace: Workspace | null;
  changed: boolean;
  /** What became of `prompt`. */
  message?: Sending;
}

type OptionsWithRole = SpawnOptions & Pick<Launch, "instructions" | "tools">;

/** Undefined when nobody has asked for a sandbox or for none. */
function sandboxFor({ workstream }: Scope, { sandbox }: SpawnOptions): boolean | undefined {
  if (sandbox) return sandbox === "on";
  return workstream.sandbox === "on" ? true : undefined;
}

function checkOptions(scope: Scope, options: SpawnOptions, program: Program): void {
  const refuse = (message: string): never => {
    throw new MusterError("UsageError", message, [step("see the options", "mu agent spawn --help")]);
  };
  if (options.host !== undefined && options.cwd)
    refuse("An agent on a host runs in a workspace there, so leave out --cwd");
  if (options.workspace && options.cwd) refuse("An agent runs either in its --workspace or in --cwd, not in both");
  if ((options.workspaceFrom || options.backend) && !options.workspace)
    refuse("--workspace-from and --backend need --workspace");
  if (options.cwd && !isFolder(resolve(scope.cwd, options.cwd)))
    refuse(`--cwd: ${resolve(scope.cwd, options.cwd)} is not a folder`);
  if (options.tab !== undefined && !/^[^\p{Cc}\\]+$/u.test(options.tab))
    refuse("--tab needs a name with no backslash or control character");
  if ((program.adapter ?? "shell") === "shell" && (options.model || options.permissions)) {
    scope.warn(`mu does not know how to give ${program.cli} a model or permissions. Put its own flags after --`);
  }
}

async function start(
  scope: Scope,
  name: string,
  program: Program,
  options: OptionsWithRole,
  workspace?: Workspace,
): Promise<AgentRow> {
  const { workstream } = scope;
  const host = workspace?.host ?? null;
  const usualFolder = workspace ? startFolderIn(workstream, workspace.path) : usersStartFolder(workstream);
  if (host !== null && options.cwd) throw usageError(`The workspace of ${name} is on ${host}, so leave out --cwd`);
  const launch: Launch = {
    command: program.command,
    args: options.args ?? [],
    cwd: options.cwd ? resolve(scope.cwd, options.cwd) : usualFolder,
    project: host === null ? workstream.repo : undefined,
    env: { ...(workspace && { MU_PORT: String(workspace.port) }), ...options.env },
    model: options.model,
    permissions: options.permissions ?? workstream.permissions,
    tab: options.tab,
    instructions: options.instructions,
    tools: options.tools,
    sandbox: sandboxFor(scope, options),
  };
  const row = insertAgent(scope, {
    name,
    cli: program.cli,
    adapter: program.adapter,
    host,
    seat: options.seat,
    isReviewer: Number(options.isReviewer ?? false),
    role: options.role,
    launch: JSON.stringify(launch),
  });
  try {
    const agent = await startAgent(scope, row, launch);
    logEvent(scope, "agent.spawned", `Spawned ${name} (${program.cli})${host === null ? "" : ` on ${host}`}`, {
      agent: name,
      cli: program.cli,
    });
    return agent;
  } catch (error) {
    // An interrupt ends only our wait: an agent that has its pane goes on starting.
    if (scope.signal?.aborted && lookUpAgent(scope, name)?.paneId) return findAgent(scope, name);
    // On a host that is out of reach this throws, and the line's keeper later finds out whether the program started.
    await endProgram(scope, lookUpAgent(scope, name) ?? row);
    await removeAgentFolder(scope, row);
    act(scope, () => {
      // A task may have been claimed for it while it was starting.
      reapTasks(scope, name, `its owner ${name} did not start`);
      deleteAgent(scope, row);
    });
    throw error;
  }
}

/** What the caller asks for wins over what the role says. */
function withRole(scope: Scope, options: SpawnOptions, role: Role, program: Program): OptionsWithRole {
  const { name, instructions, unused } = role;
  const tools = options.isReviewer ? role.tools?.filter((tool) => !isEditingTool(tool)) : role.tools;
  warnOfProjectsSettings(scope, role);
  if (unused.length > 0) scope.warn(`The role ${name} has fields that mu does not apply: ${unused.join(", ")}`);
  const hasLimits = instructions || tools || (!mayEdit(role) && !options.isReviewer);
  if (!adapterNamed(program.adapter) && name !== LEAD && hasLimits) {
    scope.warn(
      `mu does not know how to give ${program.cli} instructions or to limit its tools, so of the role ${name} it gets only the arguments and variables`,
    );
  }
  const { HOME } = scope.env;
  // A role's paths in the home folder mean the host's.
  const fromHome = (text: string): string =>
    options.host !== undefined && HOME && isInside(text, HOME) ? `~${text.slice(HOME.length)}` : text;
  const model = options.model ?? modelFor(scope, role, program.adapter);
  return {
    ...options,
    role: name,
    model,
    instructions,
    tools,
    args: [...role.args.map(fromHome), ...(options.args ?? [])],
    env: {
      ...Object.fromEntries(Object.entries(role.env).map(([key, value]) => [key, fromHome(value)])),
      ...options.env,
    },
  };
}

function ensureAgent(scope: Scope, name: string, given: SpawnOptions, role: Role): Promise<Spawned> {
  const program = chooseProgram(scope, { ...given, cli: given.cli ?? (given.command ? undefined : role.cli) });
  const options = withRole(scope, given, role, program);
  checkOptions(scope, options, program);
  const sandbox = sandboxFor(scope, options);
  return withLock(lifeLock(scope, name), async () => {
    const earlier = lookUpAgent(scope, name);
    const kept = lookUpWorkspace(scope, name);
    if (earlier && earlier.status !== "terminated") {
      const isAsAsked =
        launchOf(earlier)?.command === program.command &&
        (options.host ?? earlier.host) === earlier.host &&
        (sandbox ?? isSandboxed(earlier)) === isSandboxed(earlier);
      if (!isAsAsked || (options.workspace && !kept)) throw nameTaken(earlier);
      return { agent: toAgent(scope, earlier), workspace: kept ? toWorkspace(kept) : null, changed: false };
    }
    if (earlier) {
      await endProgram(scope, earlier);
      retireAgent(scope, earlier);
    }
    // A worktree that was kept shares the project's refs, so a sandbox needs it made anew.
    const made =
      options.workspace || (sandbox && kept)
        ? await createWorkspace(scope, name, {
            from: options.workspaceFrom,
            backend: options.backend,
            isDisposable: options.seat !== undefined,
            sandbox,
            host: options.host,
          })
        : undefined;
    const workspace = made?.workspace ?? (kept && toWorkspace(kept));
    if (sandbox && !workspace && mayEdit(role))
      scope.warn(
        `${name} has no workspace, so in the sandbox it can only read the project. To let it edit, add --workspace`,
      );
    try {
      const agent = await start(scope, name, program, options, workspace);
      return { agent: toAgent(scope, agent), workspace: workspace ?? null, changed: true };
    } catch (error) {
      if (made?.changed && !lookUpAgent(scope, name)) await removeWorkspace(scope, name, "its agent did not start");
      throw error;
    }
  });
}

/** Returns when the agent can take a prompt or shows a dialog. A failure leaves nothing behind. */
export async function spawnAgent(scope: Scope, reference: string, options: SpawnOptions): Promise<Spawned> {
  const prompt = options.prompt === undefined ? undefined : cleanText(options.prompt);
  const name = localName(scope, reference);
  checkAgentName(name);
  const wanted = options.host === undefined ? options : { ...options, workspace: true };
  const spawned = await ensureAgent(scope, name, wanted, await findRole(scope, options.role ?? FULL_ACCESS));
  if (prompt === undefined) return spawned;

  if (!spawned.changed) {
    scope.warn(`${name} was already running, so the prompt was not sent. Send it with: mu agent send ${name} <text>`);
    return spawned;
  }
  const message = await sendMessage(scope, name, prompt);
  return { ...spawned, agent: toAgent(scope, findAgent(scope, name)), message };
}

export type LeadOptions = Pick<SpawnOptions, "cli" | "model" | "role">;

/** A role's instructions come after the lesson in leading. */
export async function spawnLead(scope: Scope, { cli, model, role }: LeadOptions, lesson: string): Promise<Spawned> {
  const chosen = await findRole(scope, role ?? FULL_ACCESS);
  const instructions = [lesson, chosen.instructions].filter(Boolean).join("\n\n");
  if (scope.workstream.sandbox === "on")
    scope.warn("The lead starts agents and lands work, so it runs outside the sandbox. Its workers run inside");
  return ensureAgent(scope, LEAD, { cli, model, sandbox: "off" }, { ...chosen, name: role ?? LEAD, instructions });
}
