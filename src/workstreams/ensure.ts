import { basename } from "node:path";
import { usableName } from "../base/limits";
import type { Context, Scope } from "../context/context";
import { initWorkstream } from "./init";
import { currentWorkstream, findWorkstream, lookUpWorkstream, scopeOf } from "./scope";
import { changeSettings, type GuessSetup, projectAt, type Settings } from "./settings";

function nameAfter(context: Context, repo: string): string {
  const stem = usableName(basename(repo)).slice(0, 36) || "project";
  for (let count = 1; ; count++) {
    const name = count === 1 ? stem : `${stem}-${count}`;
    if (!lookUpWorkstream(context, name)) return name;
  }
}

interface Preparation {
  /** Throws if the project will not do. */
  check?(context: Context, repo: string): void;
  /** For a new workstream whose settings name no set-up, and again when its subfolder changes. */
  guessSetup?: GuessSetup;
}

/** The workstream that the caller means, with its settings applied. A project that has none gets one. */
export async function ensureWorkstream(
  context: Context,
  name: string | undefined,
  settings: Settings,
  { check, guessSetup }: Preparation = {},
): Promise<Scope> {
  const there = settings.repo === undefined ? context : { ...context, cwd: projectAt(context, settings.repo) };
  const existing = name === undefined ? await currentWorkstream(there) : lookUpWorkstream(context, name);
  const repo = settings.repo === undefined && existing ? existing.repo : projectAt(there, ".");
  check?.(context, repo);
  const { workstream } = await (existing
    ? changeSettings(scopeOf(context, existing), settings, guessSetup)
    : initWorkstream(context, name ?? nameAfter(context, repo), settings, guessSetup));
  return scopeOf(context, findWorkstream(context, workstream.name));
}
