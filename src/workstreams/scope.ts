import { existsSync } from "node:fs";
import { MusterError, type NextStep, step } from "../base/errors";
import { LEAD, SYSTEM } from "../base/limits";
import { isInside, realPath } from "../base/paths";
import { didYouMean } from "../base/text";
import { type Context, type Scope, type Workstream, workstreamPath } from "../context/context";
import { tryTmux } from "../tmux/client";
import { mainCheckoutOf } from "../vcs/project";

export const allWorkstreams = ({ store }: Context): Workstream[] =>
  store.all("SELECT * FROM workstreams ORDER BY name");

export const lookUpWorkstream = ({ store }: Context, name: string): Workstream | undefined =>
  store.get("SELECT * FROM workstreams WHERE name = ?", name);

export const hasLostProject = ({ repo }: Workstream): boolean => !existsSync(repo);

export const stepToFindProject = ({ name }: Workstream, where = "<where it is now>"): NextStep =>
  step(`if the project of ${name} has moved, say where`, `mu workstream set -w ${name} --repo ${where}`);

export function findWorkstream(context: Context, name: string): Workstream {
  const workstream = lookUpWorkstream(context, name);
  if (workstream) return workstream;
  const names = allWorkstreams(context).map((each) => each.name);
  throw new MusterError("WorkstreamNotFoundError", `No workstream ${name}${didYouMean(name, names)}`, [
    step("list them", "mu workstream list"),
    step("start one", "mu workstream init <name>"),
  ]);
}

/** The live agent whose pane the caller is in. */
export function agentOfPane({ store, env }: Context): { name: string; workstreamName: string } | undefined {
  const [socket, serverPid] = env.TMUX?.split(",") ?? [];
  if (!socket || !env.TMUX_PANE) return undefined;
  return store.get(
    `SELECT a.name, w.name AS workstream_name FROM agents a JOIN workstreams w ON w.id = workstream_id
     WHERE status != 'terminated' AND socket = ? AND pane_id = ? AND (server = '' OR server LIKE ? || '|%')`,
    ...[socket, env.TMUX_PANE, serverPid ?? ""],
  );
}

async function ofCurrentSession(context: Context): Promise<Workstream | undefined> {
  const { env } = context;
  if (!env.TMUX || !env.TMUX_PANE) return undefined;
  const socket = env.TMUX.split(",")[0] ?? "";
  // Asking costs a process, so only where one of our sessions can be.
  if (!context.store.number("SELECT count(*) FROM sessions WHERE socket = ?", socket)) return undefined;
  const { stdout } = await tryTmux({ socket, env }, [["display", "-p", "-t", env.TMUX_PANE, "#{session_name}"]]);
  return stdout.startsWith("mu-") ? lookUpWorkstream(context, stdout.trim().slice(3)) : undefined;
}

/** Those of the innermost project that holds the current folder. */
function ofCurrentFolder(context: Context): Workstream[] {
  const folder = realPath(context.cwd);
  const all = allWorkstreams(context);
  const owner = all.find((workstream) => isInside(folder, realPath(workstreamPath({ ...context, workstream }))));
  if (owner) return [owner];
  const holding = all.filter(({ repo }) => isInside(folder, repo));
  const depth = Math.max(...holding.map(({ repo }) => repo.length));
  if (holding.length > 0) return holding.filter(({ repo }) => repo.length === depth);
  const main = mainCheckoutOf(folder);
  return all.filter(({ repo }) => repo === main);
}

/** Follows each workstream whose project has moved to the caller's folder. */
async function followMoves(context: Context): Promise<void> {
  const lost = allWorkstreams(context).filter(hasLostProject);
  const repo = lost.length > 0 ? mainCheckoutOf(context.cwd) : undefined;
  if (!repo || !existsSync(repo)) return;
  const { isMovedTo, recordProjectMove } = await import("./moved");
  for (const scope of lost.map((workstream) => ({ ...context, workstream, caller: SYSTEM })))
    if (await isMovedTo(scope, repo)) await recordProjectMove(scope, repo);
}

/** The workstream that the caller means, or undefined when nothing points to one. */
export async function currentWorkstream(context: Context, name?: string): Promise<Workstream | undefined> {
  if (context.isRelayed && name !== undefined && name !== context.env.MU_SESSION)
    throw new MusterError(
      "NotAllowedError",
      `An agent in the sandbox or on a host can reach only its own workstream, not ${name}`,
    );
  const named = name ?? (context.env.MU_SESSION || agentOfPane(context)?.workstreamName);
  const meant = named === undefined ? await ofCurrentSession(context) : findWorkstream(context, named);
  const find = (): Workstream[] => (meant ? [findWorkstream(context, meant.name)] : ofCurrentFolder(context));
  let candidates = meant ? [meant] : find();
  if (candidates.every(hasLostProject)) {
    await followMoves(context);
    candidates = find();
  }
  if (candidates.length <= 1) return candidates[0];
  const names = candidates.map((each) => each.name);
  throw new MusterError("AmbiguousWorkstreamError", `This project has several workstreams: ${names.join(", ")}`, [
    step("name one for this command", `mu -w ${names[0]} <verb>`),
    step("or for this shell", `export MU_SESSION=${names[0]}`),
  ]);
}

export const scopeOf = (context: Context, workstream: Workstream): Scope => ({
  ...context,
  workstream,
  caller: context.env.MU_AGENT_NAME || agentOfPane(context)?.name || LEAD,
});

export async function resolveScope(
  context: Context,
  name?: string,
  toStart = [step("start one here", "mu workstream init <name>")],
): Promise<Scope> {
  const workstream = await currentWorkstream(context, name);
  if (workstream && hasLostProject(workstream))
    context.warn(
      `The project is no longer at ${workstream.repo}. If it has moved: ${stepToFindProject(workstream).command}`,
    );
  if (workstream) return scopeOf(context, workstream);
  const [other] = allWorkstreams(context);
  const lost = allWorkstreams(context).findLast(hasLostProject);
  throw new MusterError("WorkstreamNotFoundError", `No workstream belongs to ${context.cwd}`, [
    ...toStart,
    ...(lost ? [stepToFindProject(lost, ".")] : []),
    ...(other ? [step("or name another project's", `mu -w ${other.name} <verb>`)] : []),
  ]);
}

/**
 * For a verb that spans the workstreams. Its actions go under the caller's, or under none when the name is null or
 * nothing points to one. Unless `isIndifferent`, several in one project are still an error.
 */
export async function scopeOrNone(context: Context, name?: string | null, isIndifferent = true): Promise<Scope> {
  const workstream =
    name === null
      ? undefined
      : await currentWorkstream(context, name).catch((error) => {
          if (name !== undefined || !isIndifferent || !(error instanceof MusterError) || error.name === "StoreError")
            throw error;
          return undefined;
        });
  return scopeOf(context, workstream ?? ({ id: 0, name: "" } as Workstream));
}
