import { isShell } from "../adapters/any-program";
import { commandFor, knownKeys, variableFor } from "../adapters/cli-key";
import { ADAPTERS, adapterNamed } from "../adapters/registry";
import { MusterError, step } from "../base/errors";
import { isOnPath, programOf } from "../base/shell";
import { didYouMean } from "../base/text";
import type { Scope } from "../context/context";

export interface Program {
  cli: string;
  adapter: string | null;
  /** A shell line. */
  command: string;
}

/** A key such as `pi_big` is a variant of the CLI that it starts with. */
export function adapterFor(key: string | undefined, command: string): string | null {
  const adapter = adapterNamed(key?.split(/[_-]/)[0]) ?? adapterNamed(programOf(command));
  return adapter?.key ?? (isShell(command) ? "shell" : null);
}

function defaultKey({ env, workstream }: Scope): string {
  const key = workstream.cli || env.MU_CLI || knownKeys().find((each) => isOnPath(each, env));
  if (key) return key;
  throw new MusterError("UsageError", `No agent CLI is on PATH (mu knows ${knownKeys().join(", ")})`, [
    step("install one, such as", `npm install -g ${ADAPTERS[0]?.npmPackage}`),
    step("or name any terminal program, by adding", "--command <command>"),
  ]);
}

export function chooseProgram(
  scope: Scope,
  { cli, command, host }: { cli?: string; command?: string; host?: string | null },
): Program {
  if (command !== undefined) {
    if (!command.trim()) throw new MusterError("UsageError", "--command is empty");
    return { cli: cli ?? programOf(command), adapter: adapterFor(cli, command), command };
  }
  const key = cli ?? defaultKey(scope);
  // Whether a host has the program shows when it is started.
  const line = commandFor(scope.env, key) ?? (host && /^[\w.+-]+$/.test(key) ? key : undefined);
  if (line) return { cli: key, adapter: adapterFor(key, line), command: line };
  throw new MusterError(
    "UsageError",
    `${key} is neither a known CLI nor a program on PATH${didYouMean(key, knownKeys())}`,
    [
      step("choose another", "mu workstream set --cli <key>"),
      step("or say what it runs", `export ${variableFor(key)}=<command>`),
    ],
  );
}
