import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../base/errors";
import { randomToken } from "../base/text";
import type { Context, Scope } from "../context/context";
import { destroyWorkstream } from "../crew/destroy";
import { ifUnlocked, withLock } from "../store/lock";
import { Store } from "../store/store";
import { initWorkstream } from "../workstreams/init";
import { allWorkstreams, findWorkstream, scopeOf } from "../workstreams/scope";
import { inheritable } from "../workstreams/session";
import type { Settings } from "../workstreams/settings";

// An agent needs a workstream. The planner's is in a state folder of its own, since in the user's it would be taken
// for the project's workstream by any command that ran meanwhile, and would show in the log and in undo.

const databaseIn = (folder: string): string => join(folder, "muster.db");
const lockIn = (folder: string): string => join(folder, "in-use.lock");

function contextIn(context: Context, folder: string): Context {
  return { ...context, stateDir: folder, store: new Store(databaseIn(folder)), env: inheritable(context.env) };
}

/** Ends the agents and the tmux session of a private state folder, and deletes it. Ctrl-C does not cut this short. */
async function remove(outer: Context, folder: string): Promise<void> {
  try {
    const context = { ...contextIn(outer, folder), signal: undefined };
    try {
      for (const workstream of allWorkstreams(context))
        await destroyWorkstream(scopeOf(context, workstream), { yes: true, noExport: true });
    } finally {
      context.store.close();
    }
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  } catch (error) {
    outer.warn(`A planner could not be removed from ${folder}, and the next mu plan tries again: ${messageOf(error)}`);
  }
}

async function removeAbandoned(context: Context, parent: string): Promise<void> {
  const folders = existsSync(parent) ? readdirSync(parent).map((name) => join(parent, name)) : [];
  // A folder's owner takes the lock before it makes the database, so one with no database may be just starting.
  for (const folder of folders.filter((each) => existsSync(databaseIn(each))))
    await ifUnlocked(lockIn(folder), () => remove(context, folder));
}

/** Does the work in a workstream that lasts only as long as the work. If mu is killed, the next call removes it. */
export async function withPrivateWorkstream<Result>(
  outer: Context,
  settings: Settings,
  work: (scope: Scope) => Promise<Result>,
): Promise<Result> {
  const parent = join(outer.stateDir, "planners");
  await removeAbandoned(outer, parent);
  const name = `plan-${randomToken().slice(0, 6)}`;
  const folder = join(parent, name);
  return withLock(lockIn(folder), async () => {
    const context = contextIn(outer, folder);
    try {
      await initWorkstream(context, name, settings);
      return await work(scopeOf(context, findWorkstream(context, name)));
    } finally {
      context.store.close();
      await remove(outer, folder);
    }
  });
}
