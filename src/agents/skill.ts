import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { ADAPTERS, adapterNamed } from "../adapters/registry";
import { MusterError, messageOf } from "../base/errors";
import { groupBy, type List, listOf } from "../base/list";
import { MU_ENTRY } from "../base/paths";
import type { ProcessContext } from "../context/context";
import { checkoutOf } from "../vcs/project";

export interface Installed {
  path: string;
  clis: string[];
  changed: boolean;
}

function configFolder({ env, cwd }: ProcessContext, key: string, isGlobal: boolean): string {
  const root = isGlobal ? env.HOME : (checkoutOf(cwd) ?? cwd);
  if (!root) throw new MusterError("UsageError", "HOME is not set, so leave out --global");
  const own = adapterNamed(key)?.skillsIn;
  const moved = isGlobal && own && env[own.variable];
  return moved ? resolve(cwd, moved) : join(root, own?.folder ?? ".agents");
}

function place(processContext: ProcessContext, path: string, skill: string): boolean {
  try {
    const earlier = existsSync(path) ? readFileSync(path, "utf8") : undefined;
    if (earlier === skill) return false;
    mkdirSync(dirname(path), { recursive: true });
    if (earlier !== undefined) {
      // It may hold the user's own edits.
      writeFileSync(`${path}.old`, earlier);
      processContext.warn(`What was there is now in ${path}.old`);
    }
    writeFileSync(path, skill);
    return true;
  } catch (error) {
    throw new MusterError("UsageError", `The skill cannot be written to ${path}: ${messageOf(error)}`);
  }
}

export function installSkill(
  processContext: ProcessContext,
  { cli, global = false }: { cli?: string; global?: boolean },
): List<Installed> & { changed: boolean } {
  const known = ADAPTERS.map(({ key }) => key);
  if (cli !== undefined && !known.includes(cli))
    throw new MusterError("UsageError", `--cli cannot be "${cli}": give one of ${known.join(", ")}`);
  const skill = readFileSync(join(MU_ENTRY, "../../skills/mu/SKILL.md"), "utf8");
  const places = groupBy(cli ? [cli] : known, (key) =>
    join(configFolder(processContext, key, global), "skills/mu/SKILL.md"),
  );
  const items = [...places].map(([path, clis]) => ({ path, clis, changed: place(processContext, path, skill) }));
  return { ...listOf(items), changed: items.some(({ changed }) => changed) };
}
