import { MusterError, step } from "../base/errors";
import { checkName } from "../base/limits";
import { randomToken } from "../base/text";
import type { Context, Workstream } from "../context/context";
import { actOnNew, logEvent } from "../journal/act";
import { tmux } from "../tmux/client";
import { mainCheckoutOf } from "../vcs/project";
import { findWorkstream, lookUpWorkstream, scopeOf } from "./scope";
import { openSession } from "./session";
import {
  changeSettings,
  type GuessSetup,
  projectAt,
  type Settings,
  toColumns,
  viewWorkstream,
  type WorkstreamChange,
} from "./settings";

async function createWorkstream(
  context: Context,
  name: string,
  settings: Settings,
  guessSetup?: GuessSetup,
): Promise<boolean> {
  // Without tmux there is nothing to be done, so find out before anything is stored.
  const [columns] = await Promise.all([toColumns(context, settings), tmux({ env: context.env }, [["-V"]])]);
  const repo = projectAt(context, settings.repo ?? ".");
  const guess = guessSetup &&
    settings.setup === undefined && {
      setup: await guessSetup(context, repo, settings.target, columns.dir ?? undefined),
      isSetupGuessed: 1,
    };
  return context.store.write(() => {
    if (lookUpWorkstream(context, name)) return false;
    actOnNew(context, () => {
      const fields = { ...columns, ...guess, name, token: randomToken().slice(0, 6), createdAt: context.now() };
      const scope = scopeOf(context, context.store.insert<Workstream>("workstreams", fields));
      logEvent(scope, "workstream.created", `Created ${name} for ${columns.repo}`, {});
      return scope;
    });
    return true;
  });
}

export async function initWorkstream(
  context: Context,
  name: string,
  settings: Settings,
  guessSetup?: GuessSetup,
): Promise<WorkstreamChange> {
  checkName("workstream", name);
  const isNew = !lookUpWorkstream(context, name) && (await createWorkstream(context, name, settings, guessSetup));
  const scope = scopeOf(context, findWorkstream(context, name));
  const here = projectAt(context, settings.repo ?? ".");
  if (![here, mainCheckoutOf(here)].includes(scope.workstream.repo)) {
    throw new MusterError(
      "WorkstreamExistsError",
      `The name ${name} is taken by a workstream of ${scope.workstream.repo}`,
      [step("choose another name", `mu workstream init ${name.slice(0, 38)}-2`)],
    );
  }
  await openSession(scope);
  return isNew ? { workstream: viewWorkstream(scope.workstream), changed: true } : changeSettings(scope, settings);
}
