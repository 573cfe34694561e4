import { existsSync } from "node:fs";
import { join } from "node:path";
import { ADAPTERS } from "../adapters/registry";
import { installLine } from "../base/install";
import { runProcess } from "../base/run-process";
import { isOnPath } from "../base/shell";
import type { ProcessContext } from "../context/context";
import { checkoutOf } from "../vcs/project";
import { type Finding, failure, ok, warning } from "./findings";

const isAtLeast = (version: string, least: string): boolean =>
  version.localeCompare(least, "en", { numeric: true }) >= 0;

type Machine = Pick<ProcessContext, "env">;

async function versionOf({ env }: Machine, program: string, flag = "--version"): Promise<string | undefined> {
  const { ok, stdout, stderr } = await runProcess(program, [flag], { cwd: "/", env, timeoutMs: 20_000 });
  return ok ? /\d+\.\d+(\.\d+)?/.exec(stdout || stderr)?.[0] : undefined;
}

function checkGit(version: string | undefined, { mergesHere }: { mergesHere: boolean }): Finding {
  if (!version) return failure("git", "missing", installLine("git"));
  if (!mergesHere || isAtLeast(version, "2.38")) return ok("git", version);
  return warning("git", `${version}, and mu conflicts needs 2.38`, installLine("git"));
}

function checkNode(): Finding {
  const { node } = process.versions;
  return isAtLeast(node, "20.11")
    ? ok("node", node)
    : failure("node", `${node}, and mu needs 20.11`, installLine("nodejs"));
}

const checkTmux = (version: string | undefined): Finding =>
  version && isAtLeast(version, "3.2")
    ? ok("tmux", version)
    : failure("tmux", `${version ?? "missing"}, and mu needs 3.2`, installLine("tmux"));

export async function checkProgramsOfHost(machine: Machine): Promise<Finding[]> {
  const [tmux, git] = await Promise.all([versionOf(machine, "tmux", "-V"), versionOf(machine, "git")]);
  return [checkNode(), checkTmux(tmux), checkGit(git, { mergesHere: false })];
}

export async function checkPrograms(processContext: ProcessContext): Promise<Finding[]> {
  const [tmux, git, jj] = await Promise.all([
    versionOf(processContext, "tmux", "-V"),
    versionOf(processContext, "git"),
    versionOf(processContext, "jj"),
  ]);
  const needsJj = existsSync(join(checkoutOf(processContext.cwd) ?? processContext.cwd, ".jj"));
  return [
    checkNode(),
    checkTmux(tmux),
    checkGit(git, { mergesHere: true }),
    jj || !needsJj
      ? ok("jj", jj ?? "not installed, and not needed here")
      : warning("jj", "missing, though this is a jj project", installLine("jj")),
  ];
}

export async function checkClis(machine: Machine, needed: string[] = []): Promise<Finding[]> {
  const present = ADAPTERS.filter(({ key }) => isOnPath(key, machine.env) || needed.includes(key));
  if (present.length === 0) {
    const message = "none that mu knows is on PATH, so only --command can start an agent";
    return [warning("agent CLIs", message, `npm install -g ${ADAPTERS[0]?.npmPackage}`)];
  }
  return Promise.all(
    present.map(async ({ key, npmPackage, testedVersion, formerVersion }) => {
      if (!isOnPath(key, machine.env))
        return failure(key, "a seat needs it, and it is not on PATH", `npm install -g ${npmPackage}`);
      const version = await versionOf(machine, key);
      if (version && [testedVersion, formerVersion].includes(version)) return ok(key, version);
      if (version && isAtLeast(version, testedVersion))
        return ok(key, `${version}, which is newer than the ${testedVersion} that mu was tested with`);
      return warning(
        key,
        `${version ?? "it does not say its version"}, and mu was tested with ${testedVersion}`,
        version ? `npm install -g ${npmPackage}@${testedVersion}` : `${key} --version`,
      );
    }),
  );
}
