import { accessSync, constants, lstatSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { codeOf, MusterError, messageOf, step, usageError } from "../base/errors";
import { isFolder } from "../base/paths";
import { quote } from "../base/shell";
import { listSome, randomToken } from "../base/text";
import type { Context } from "../context/context";
import { previewPlan } from "../plans/preview";
import { type PlanFile, readPlan } from "../plans/read";

/** Refuses a path that the plan could not be written to, before an agent has spent time on it. */
export function checkWritable(path: string, force: boolean): void {
  const folder = dirname(path);
  if (isFolder(path)) throw usageError(`--out: ${path} is a folder. Name a file`);
  if (!isFolder(folder))
    throw usageError(`--out: there is no folder ${folder}`, step("make it", `mkdir -p ${quote(folder)}`));
  const exists = lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  if (exists && !force)
    throw new MusterError("FileExistsError", `${path} is already there`, [
      step("choose another name, by adding", "--out <file>"),
      step("or overwrite it, by adding", "--force"),
    ]);
  try {
    accessSync(exists ? path : folder, constants.W_OK);
  } catch (error) {
    throw usageError(`--out: ${path} cannot be written: ${messageOf(error)}`);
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
    throw usageError(`${path} cannot be written (${messageOf(error)}). The plan is in ${draft}`, ...next);
  }
}

/** Why `mu run` would refuse the plan or read it as another tool's, if it would. */
export function faultOf(plan: PlanFile): string | undefined {
  try {
    previewPlan([{ ...plan, name: "the answer" }], { format: "markdown" });
    const { format } = readPlan(plan);
    if (format === "markdown") return undefined;
    return `It reads as a ${format} plan. Make each task a ## heading with no number, and put a files: line right under it`;
  } catch (error) {
    if (error instanceof MusterError) return error.message;
    throw error;
  }
}

/** Refuses a name such as plan.json, under which even a sound answer would be read in another format. */
export function checkPlanName(name: string): void {
  if (faultOf({ name, text: "## A task\n\nfiles: src\n" }))
    throw usageError(`--out: ${name} would not be read as Markdown. Give a name that ends in .md`);
}

/** Warnings for whoever reads a sound plan. A heading such as "Overview" is a task too, and is known by having no files. */
export function warningsAbout(plan: PlanFile): string[] {
  const titles = readPlan(plan).tasks.flatMap(({ fields }) => (fields.files?.length ? [] : fields.title));
  return titles.length > 0 ? [`These name no files, so check that each is meant as a task: ${listSome(titles)}`] : [];
}
