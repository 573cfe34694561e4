import { basename } from "node:path";
import { MusterError, step } from "../../base/errors";
import { usableName } from "../../base/limits";
import { quote } from "../../base/shell";
import type { Context, Scope } from "../../context/context";
import { backendsFor } from "../../vcs/backends";
import { initWorkstream } from "../../workstreams/init";
import { currentWorkstream, findWorkstream, lookUpWorkstream, scopeOf } from "../../workstreams/scope";
import { changeSettings, projectAt, type Settings } from "../../workstreams/settings";

function checkHasVcs({ env }: Context, repo: string): void {
  if (backendsFor({ repo, env })[0].target) return;
  throw new MusterError(
    "CannotLandError",
    `${repo} has no version control, so a run could not land one task's work for the next to build on`,
    [step("make it a repository", `cd ${quote(repo)} && git init && git add -A && git commit -m 'First commit'`)],
  );
}

function nameAfter(context: Context, repo: string): string {
  const stem = usableName(basename(repo)).slice(0, 36) || "project";
  for (let count = 1; ; count++) {
    const name = count === 1 ? stem : `${stem}-${count}`;
    if (!lookUpWorkstream(context, name)) return name;
  }
}

/** The workstream that a run works in, with its settings applied. A project that has none gets one. */
export async function enterWorkstream(context: Context, name: string | undefined, settings: Settings): Promise<Scope> {
  const there = settings.repo === undefined ? context : { ...context, cwd: projectAt(context, settings.repo) };
  const existing = name === undefined ? await currentWorkstream(there) : lookUpWorkstream(context, name);
  const repo = settings.repo === undefined && existing ? existing.repo : projectAt(there, ".");
  checkHasVcs(context, repo);
  const { workstream } = await (existing
    ? changeSettings(scopeOf(context, existing), settings)
    : initWorkstream(context, name ?? nameAfter(context, repo), settings));
  return scopeOf(context, findWorkstream(context, workstream.name));
}
