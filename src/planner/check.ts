import { MusterError } from "../base/errors";
import { listSome } from "../base/text";
import { previewPlan } from "../plans/preview";
import { type PlanFile, readPlan } from "../plans/read";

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
    throw new MusterError("UsageError", `--out: ${name} would not be read as Markdown. Give a name that ends in .md`);
}

/** Warnings for whoever reads a sound plan. A heading such as "Overview" is a task too, and is known by having no files. */
export function warningsAbout(plan: PlanFile): string[] {
  const titles = readPlan(plan).tasks.flatMap(({ fields }) => (fields.files?.length ? [] : fields.title));
  return titles.length > 0 ? [`These name no files, so check that each is meant as a task: ${listSome(titles)}`] : [];
}
