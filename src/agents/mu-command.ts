import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseJson } from "../base/json";
import { MU_ENTRY } from "../base/paths";
import { replaceFile } from "../base/replace-file";
import { quote, shellLine } from "../base/shell";
import { MIGRATIONS } from "../store/schema";

// Each agent has a `mu` of its own on its PATH: a script that runs the installation which started it. An agent can outlive
// that installation, or its Node, so any mu that finds the script out of date writes it again.

export const muCommandIn = (folder: string): string => join(folder, "bin", "mu");

/** The script's second line, after `#`. */
interface Installation {
  /** The newest format of the database that it reads. */
  format: number;
  node: string;
  entry: string;
}

const thisInstallation = (): Installation => ({ format: MIGRATIONS.length, node: process.execPath, entry: MU_ENTRY });

function scriptFor(installation: Installation, firstWords: string[] = []): string {
  const { node, entry } = installation;
  const repair = "Run any mu command outside this pane, such as `mu state`, and this one will work again";
  return [
    "#!/bin/sh",
    `#${JSON.stringify(installation)}`,
    `node=${quote(node)}`,
    '[ -x "$node" ] || node=$(command -v node)',
    `[ "$node" ] && [ -f ${quote(entry)} ] && exec "$node" ${shellLine([entry, ...firstWords])} "$@"`,
    `printf '%s\\n' ${quote(`error: mu or its Node has moved since this agent started. ${repair}`)} >&2`,
    "exit 1",
    "",
  ].join("\n");
}

const writeCommand = (folder: string, script: string): void => replaceFile(muCommandIn(folder), script, 0o700);

export const writeMuCommand = (folder: string): void => writeCommand(folder, scriptFor(thisInstallation()));

/** The `mu` of an agent that calls through the relay. */
export const writeClientCommand = (folder: string, client: string, socket: string): void =>
  writeCommand(folder, scriptFor({ ...thisInstallation(), entry: client }, [socket]));

const canRun = ({ format, node, entry }: Partial<Installation>): boolean =>
  format === MIGRATIONS.length && existsSync(node ?? "") && existsSync(entry ?? "");

export function updateMuCommand(folder: string): void {
  const path = muCommandIn(folder);
  if (!existsSync(path)) return;
  const script = readFileSync(path, "utf8");
  if (script === scriptFor(thisInstallation())) return;
  const recorded = parseJson(script.split("\n")[1]?.slice(1) ?? "") as Installation | undefined;
  // A long run may itself have outlived its installation.
  if (!canRun(recorded ?? {}) && canRun(thisInstallation())) writeMuCommand(folder);
}
