import type { NextStep } from "../../base/errors";
import { block, code, inline, paragraphs } from "../../base/markdown";
import type { Scope } from "../../context/context";
import { type Report, readReport } from "./report";
import { describeCost, describeCounts, type Entry, FULL, type Section, sectionsOf } from "./sections";

// Lists and no tables, since a chat shows those as they are typed.

/** Text at the start of an item, where a dash or a number would begin a list of its own. */
const item = (text: string): string => `- ${inline(text).replace(/^(\d*)([-=.])/, "$1\\$2")}`;
const stepItem = ({ intent, command }: NextStep): string => `${item(intent)}: ${code(command)}`;
const nested = (text: string): string => text.replace(/^/gm, "  ");

function describeEntry({ name, title, lines, quote, steps }: Entry): string {
  const [first, ...rest] = lines.map(item);
  const parts = [first, quote && nested(block(quote)), ...rest, ...steps.map(stepItem)];
  const heading = name === undefined ? item(title) : `- ${code(name)}${title === name ? "" : ` ${inline(title)}`}`;
  return [heading, ...parts.flatMap((part) => (part ? nested(part) : []))].join("\n");
}

export function describeSection({ heading, count, entries }: Section): string {
  const more = count > entries.length ? [`- and ${count - entries.length} more`] : [];
  return `### ${heading} (${count})\n\n${[...entries.map(describeEntry), ...more].join("\n")}`;
}

const describeAll = (report: Report): string => `${describeCounts(report)}. ${describeCost(report)}`.trim();

export const reportAsMarkdown = (report: Report): string =>
  paragraphs(
    `## ${inline(report.workstreamName)}`,
    describeAll(report),
    ...sectionsOf(report, FULL).map(describeSection),
  );

/**
 * The report as an export or an archive keeps it: whole, and with no commands, since its workstream may be gone.
 * Its clock stops at the last entry of the log, so it changes only when the workstream does.
 */
export async function reportToKeep(scope: Scope, isRunning?: boolean): Promise<string> {
  const [lastEntryAt = 0] = scope.store.column<number>(
    "SELECT created_at FROM log WHERE workstream_id = ? AND type IS NOT 'workstream.imported' ORDER BY seq DESC LIMIT 1",
    scope.workstream.id,
  );
  const { report } = await readReport({ ...scope, now: () => lastEntryAt }, [], isRunning);
  const sections = sectionsOf({ ...report, attention: [] }, { ...FULL, entries: Infinity })
    .filter(({ kind }) => kind !== "open" && kind !== "blocked")
    .map((section) => ({ ...section, entries: section.entries.map((entry) => ({ ...entry, steps: [] })) }));
  return paragraphs(describeAll(report), ...sections.map(describeSection)).trimEnd();
}
