import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { messageOf, step, usageError } from "../../base/errors";
import { loadBundle } from "../../base/load-bundle";
import { isFile, isFolder } from "../../base/paths";
import type { Scope } from "../../context/context";
import type { Report } from "../report/report";
import type { TaskReading } from "../report/standing";
import { GENERATOR } from "./data";
import { readBars } from "./read-bars";
import { readDetails } from "./read-details";

const ELSEWHERE = step("name another file", "mu report --html report.html");

/** `mu report --html plan.md` is an easy slip, and must not cost the plan. */
function save(path: string, page: string): void {
  const earlier = isFile(path) ? readFileSync(path) : undefined;
  if (earlier?.length && !earlier.subarray(0, 200).includes(GENERATOR))
    throw new Error("it holds something else than a report");
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, page);
}

/** Gives the page's absolute path. */
export async function writePage(scope: Scope, report: Report, readings: TaskReading[], file: string): Promise<string> {
  const path = resolve(scope.cwd, file);
  if (file.startsWith("-") || isFolder(path))
    throw usageError(`--html takes the name of a file to write, and not "${file}"`, ELSEWHERE);
  const { drawPage } = await loadBundle<typeof import("./page")>("report-page");
  const details = await readDetails(scope, readings);
  const page = drawPage({ report, details, bars: readBars(scope), writtenAt: scope.now() });
  try {
    save(path, page);
  } catch (error) {
    throw usageError(`${path} was not written: ${messageOf(error)}`, ELSEWHERE);
  }
  return path;
}
