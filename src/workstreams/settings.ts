import { resolve } from "node:path";
import { checkSpelling } from "../adapters/cli-key";
import { MusterError, step } from "../base/errors";
import { isFolder, realPath } from "../base/paths";
import { isoTime } from "../base/text";
import { type Context, type Scope, sessionName, type Workstream } from "../context/context";
import { act, logEvent } from "../journal/act";
import { changedFields } from "../store/store";
import { backendsFor } from "../vcs/backends";
import { checkoutOf } from "../vcs/project";
import { chooseDir } from "./choose-dir";
import { followProject } from "./moved";
import { checkNamedHosts } from "./named-hosts";
import { checkReviewer, toProtectedGlobs } from "./review-settings";
import { refuseRunAgent } from "./run-agents";
import { toHiddenPaths, toWritablePaths, warnOfSandboxChange } from "./sandbox-settings";
import { allWorkstreams, hasLostProject } from "./scope";

/** An empty text clears a setting. */
export interface Settings {
  repo?: string;
  /** A subfolder, from the top of the repository. */
  dir?: string;
  target?: string;
  cli?: string;
  crew?: string[];
  fallback?: string[];
  permissions?: "ask" | "auto";
  sandbox?: "on" | "off";
  allowWrite?: string[];
  hide?: string[];
  taskTimeout?: number;
  gate?: string;
  gateTimeout?: number;
  gateRetries?: number;
  gateHost?: string;
  hostTimeout?: number;
  batch?: number;
  reviewer?: string;
  protect?: string[];
  setup?: string;
  copy?: string[];
  notify?: string;
}

export interface WorkstreamView
  extends Omit<
    Workstream,
    "id" | "token" | "copy" | "protect" | "allowWrite" | "hide" | "createdAt" | "isSetupGuessed"
  > {
  isSetupGuessed: boolean;
  session: string;
  copy: string[];
  protect: string[];
  allowWrite: string[];
  hide: string[];
  createdAt: string;
}

export interface WorkstreamChange {
  workstream: WorkstreamView;
  changed: boolean;
}

export function viewWorkstream(workstream: Workstream): WorkstreamView {
  const {
    id: _id,
    token: _token,
    copy,
    protect,
    allowWrite,
    hide,
    createdAt,
    isSetupGuessed,
    ...settings
  } = workstream;
  return {
    ...settings,
    isSetupGuessed: isSetupGuessed === 1 && settings.setup !== null,
    copy: JSON.parse(copy),
    protect: JSON.parse(protect),
    allowWrite: JSON.parse(allowWrite),
    hide: JSON.parse(hide),
    session: sessionName(workstream),
    createdAt: isoTime(createdAt),
  };
}

export function projectAt(context: Context, path: string): string {
  const folder = resolve(context.cwd, path);
  if (!isFolder(folder)) throw new MusterError("UsageError", `--repo: ${folder} is not a folder`);
  return checkoutOf(folder) ?? realPath(folder);
}

async function chooseTarget(context: Context, repo: string, wanted: string | undefined): Promise<string | null> {
  const project = { ...context, repo };
  const { target } = backendsFor(project)[0];
  const current = await target?.current(project);
  if (!wanted || wanted === current) return current ?? null;
  if (await target?.tip(project, wanted)) return wanted;
  throw new MusterError("UsageError", `--target: ${repo} has no branch ${wanted}`, [
    step("list its branches", "git branch"),
  ]);
}

/** The project's new folder may well be on another branch than the target, which must not become the target for that. */
async function isMovedWithTarget(context: Context, old: Workstream, repo: string): Promise<boolean> {
  const project = { ...context, repo };
  if (!old.target || !hasLostProject(old)) return false;
  return (await backendsFor(project)[0].target?.tip(project, old.target)) !== undefined;
}

export async function toColumns(context: Context, settings: Settings, old?: Workstream): Promise<Partial<Workstream>> {
  const text = (value: string | undefined): string | null | undefined => (value === "" ? null : value);
  const repo = settings.repo === undefined && old ? old.repo : projectAt(context, settings.repo ?? ".");
  if (settings.cli) checkSpelling(context.env, settings.cli);
  if (settings.batch === 0)
    throw new MusterError("UsageError", "--batch must be at least 1", [
      step("to gate each task's work alone", "mu workstream set --batch 1"),
    ]);
  const isSameProject = old !== undefined && (repo === old.repo || (await isMovedWithTarget(context, old, repo)));
  const keepsTarget = isSameProject && settings.target === undefined;
  const target = keepsTarget ? old.target : await chooseTarget(context, repo, settings.target);
  const places = {
    crew: text(settings.crew?.join(",")),
    fallback: text(settings.fallback?.join(",")),
    reviewer: text(settings.reviewer && checkReviewer(settings.reviewer)),
    gateHost: text(settings.gateHost),
  };
  checkNamedHosts(places);
  return {
    repo,
    dir: settings.dir === undefined ? undefined : await chooseDir(context, { repo, target }, settings.dir),
    target: keepsTarget ? undefined : target,
    cli: text(settings.cli),
    ...places,
    hostTimeout: settings.hostTimeout,
    permissions: settings.permissions,
    sandbox: settings.sandbox,
    allowWrite: settings.allowWrite && JSON.stringify(toWritablePaths(context, repo, settings.allowWrite)),
    hide: settings.hide && JSON.stringify(toHiddenPaths(context, settings.hide)),
    taskTimeout: settings.taskTimeout,
    gate: text(settings.gate),
    gateTimeout: settings.gateTimeout,
    gateRetries: settings.gateRetries,
    batch: settings.batch,
    protect: settings.protect && JSON.stringify(toProtectedGlobs(repo, settings.protect)),
    setup: text(settings.setup),
    isSetupGuessed: settings.setup === undefined ? undefined : 0,
    copy: settings.copy && JSON.stringify(settings.copy),
    notify: text(settings.notify),
  };
}

/** Gives the set-up that a project's lockfiles call for. */
export type GuessSetup = (
  context: Context,
  repo: string,
  target: string | undefined,
  dir?: string,
) => Promise<string | undefined>;

export async function changeSettings(scope: Scope, settings: Settings, guess?: GuessSetup): Promise<WorkstreamChange> {
  const { store, workstream } = scope;
  const columns = await toColumns(scope, settings, workstream);
  const { repo = workstream.repo, target = workstream.target, dir = workstream.dir } = columns;
  // Another subfolder may have other lockfiles.
  if (guess && workstream.isSetupGuessed && settings.setup === undefined && dir !== workstream.dir)
    columns.setup = (await guess(scope, repo, target ?? undefined, dir ?? undefined)) ?? null;
  const changes = changedFields(workstream, columns);
  // To give the guessed set-up as one's own changes only its mark, and that is still a change of the set-up.
  const names = [...new Set(Object.keys(changes).map((name) => (name === "isSetupGuessed" ? "setup" : name)))];
  if (names.length === 0) return { workstream: viewWorkstream(workstream), changed: false };
  refuseRunAgent(scope, "change settings");
  if (changes.repo && hasLostProject(workstream)) await followProject(scope, changes.repo);
  else if (changes.repo && store.number("SELECT count(*) FROM workspaces WHERE workstream_id = ?", workstream.id)) {
    throw new MusterError(
      "WorkspaceInUseError",
      `${workstream.name} has workspaces of ${workstream.repo}: free them first`,
      [step("list them", "mu workspace list")],
    );
  }
  if (changes.sandbox) warnOfSandboxChange(scope, changes.sandbox);
  return act(scope, () => {
    logEvent(scope, "workstream.updated", `Set ${names.join(", ")}`, { settings: names });
    return { workstream: viewWorkstream(store.update("workstreams", workstream, changes)), changed: true };
  });
}

export interface WorkstreamSummary extends WorkstreamView {
  taskCount: number;
  closedCount: number;
  agentCount: number;
}

export function listWorkstreams(context: Context): WorkstreamSummary[] {
  const count = (table: string, test: string, id: number): number =>
    context.store.number(`SELECT count(*) FROM ${table} WHERE workstream_id = ? AND ${test}`, id);
  return allWorkstreams(context).map((workstream) => ({
    ...viewWorkstream(workstream),
    taskCount: count("tasks", "true", workstream.id),
    closedCount: count("tasks", "status = 'CLOSED'", workstream.id),
    agentCount: count("agents", "status != 'terminated'", workstream.id),
  }));
}
