import { accessSync, constants, lstatSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { codeOf, MusterError, messageOf, step } from "../base/errors";
import { isFolder } from "../base/paths";
import { quote } from "../base/shell";
import { randomToken } from "../base/text";
import type { Context } from "../context/context";

/** Refuses a path that the plan could not be written to, before an agent has spent time on it. */
export function checkWritable(path: string, force: boolean): void {
  const folder = dirname(path);
  if (isFolder(path)) throw new MusterError("UsageError", `--out: ${path} is a folder. Name a file`);
  if (!isFolder(folder))
    throw new MusterError("UsageError", `--out: there is no folder ${folder}`, [
      step("make it", `mkdir -p ${quote(folder)}`),
    ]);
  const exists = lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  if (exists && !force)
    throw new MusterError("FileExistsError", `${path} is already there`, [
      step("choose another name, by adding", "--out <file>"),
      step("or overwrite it, by adding", "--force"),
    ]);
  try {
    accessSync(exists ? path : folder, constants.W_OK);
  } catch (error) {
    throw new MusterError("UsageError", `--out: ${path} cannot be written: ${messageOf(error)}`);
  }
}

/** Saves an answer that cannot go where it was meant to, and gives its path. */
export function keepDraft({ stateDir }: Context, text: string): string {
  const path = join(stateDir, "drafts", `plan-${randomToken()}.md`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

export function savePlan(context: Context, path: string, text: string, force: boolean): void {
  try {
    writeFileSync(path, text, { flag: force ? "w" : "wx" });
  } catch (error) {
    const draft = keepDraft(context, text);
    const next = [step("run it from there", `mu run ${quote(draft)}`)];
    if (codeOf(error) === "EEXIST")
      throw new MusterError("FileExistsError", `${path} was made meanwhile, so the plan is in ${draft}`, next);
    throw new MusterError(
      "UsageError",
      `${path} cannot be written (${messageOf(error)}). The plan is in ${draft}`,
      next,
    );
  }
}
