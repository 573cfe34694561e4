import { paragraphs } from "../base/markdown";
import { excerpt, plural } from "../base/text";
import type { Scope } from "../context/context";
import { describeSection } from "../reports/report/markdown";
import { readReport } from "../reports/report/report";
import { describeCounts, type Entry, sectionsOf } from "../reports/report/sections";
import { splitZ } from "../vcs/git";
import { git, type RepoLocation } from "../vcs/run";
import type { PullRow } from "../workstreams/stored-pull";
import type { Link } from "./connect";
import { itemsOf } from "./items";
import { issueClosedBy } from "./rules/issues";
import { toPublicText } from "./rules/public-text";

export interface Description {
  title: string;
  /** The report, and then ever shorter ones. */
  reports: string[];
  /** Whether some of the planned work is not on the target. */
  isIncomplete: boolean;
}

const ENTRIES = [50, 15, 3, 0];
const OVER = ["landed", "no_change", "dropped"];
const MOST_TITLE_LENGTH = 200;

export const publicTextIn =
  ({ env, workstream, stateDir }: Scope) =>
  (text: string): string =>
    toPublicText(text, { env, checkouts: [workstream.repo], folders: [stateDir, env.HOME ?? "", env.TMPDIR ?? ""] });

/** The report for other people: without commands, quoted output or the questions of agents, and with no clock in it. */
export async function describePull({ scope, forge, remote }: Link, row: PullRow): Promise<Description> {
  const clean = publicTextIn(scope);
  const { report: whole, readings } = await readReport(scope, [], true);
  const tasks = whole.tasks.map((task) => (task.outcome === "landed" ? task : { ...task, attempts: 0, tokens: null }));
  const report = { ...whole, tasks, attention: [] };
  const fromPull = new Set(itemsOf(scope, row).map(({ task }) => task?.name));
  const planned = tasks.filter(({ name }) => !fromPull.has(name));
  const missing = planned.filter(({ outcome }) => !OVER.includes(outcome)).length;
  const place = { forge: forge.key, host: remote.address.host, repo: row.repo };
  const closes = new Set(readings.flatMap(({ task }) => issueClosedBy(task, place) ?? []));
  const toPublic = ({ name, title, lines }: Entry): Entry => ({
    name,
    title: title === name ? title : clean(title),
    lines: lines.map((line) => clean(line).replace(/:$/, "")),
    steps: [],
  });
  const write = (entries: number): string =>
    paragraphs(
      missing > 0 && `**Not finished: the work of ${plural(missing, "task")} is missing.**`,
      describeCounts(report),
      ...sectionsOf(report, { entries, quotedLines: 0 }).map((section) =>
        describeSection({ ...section, entries: section.entries.map(toPublic) }),
      ),
      [...closes].map((issue) => `Closes ${issue}`).join("\n"),
    ).trimEnd();
  const first = planned.find(({ outcome }) => outcome === "landed") ?? planned[0];
  const others = planned.filter((task) => task !== first && task.outcome !== "dropped").length;
  const title = excerpt(clean(first?.title ?? scope.workstream.name), MOST_TITLE_LENGTH);
  return {
    title: others > 0 ? `${title}, and ${plural(others, "more task")}` : title,
    reports: ENTRIES.map(write),
    isIncomplete: missing > 0,
  };
}

const TEMPLATE_FOLDERS = [".forgejo/", ".gitea/", ".github/", "", "docs/"];

/** The project's template for pull requests as the base has it, or "". */
export async function readTemplate(gitStore: RepoLocation, base: string): Promise<string> {
  const folders = TEMPLATE_FOLDERS.map((folder) => folder || ".");
  const paths = splitZ(await git(gitStore, ["ls-tree", "--name-only", "--full-tree", "-z", base, "--", ...folders]));
  const [path] = TEMPLATE_FOLDERS.flatMap((folder) =>
    paths.filter((each) => each.toLowerCase().replace(/\.(md|txt)$/, "") === `${folder}pull_request_template`),
  ).filter((each) => /\.\w+$/.test(each));
  const text = path ? await git(gitStore, ["cat-file", "blob", `${base}:${path}`]) : "";
  return text.replace(/^---\r?\n.*?\n---\r?\n/s, "");
}
